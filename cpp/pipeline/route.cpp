#include "pipeline/route.hpp"

#include "pipeline/polish.hpp"
#include "pipeline/stage_timer.hpp"
#include "support/log.hpp"

namespace dikin {
namespace {

// An iteration is expensive from this much work, in all and for each entry of A. A dense matrix needs more,
// since no pivot is cheap there.
constexpr double kExpensive = 1e6, kExpensivePerEntry = 10, kExpensivePerDenseEntry = 30;
// The analysis and the start cost as much as so many iterations.
constexpr double kSetUpIterations = 8;
// A run that is still taking short steps after this many iterations has almost no interior to move in. Each
// step that falls short by a share s then adds kBudgetPerShortStep · s² to the simplex method's budget, in
// units of its first size. A run with a cheap factor gets a simplex run once that budget has reached this
// size.
constexpr double kUsualIterations = 20, kBudgetPerShortStep = 2, kBudgetWorthATrial = 4;

bool is_expensive(double work, const Pattern& A) {
  const bool is_dense = 2.0 * A.entries() > static_cast<double>(A.rows) * A.columns();
  return work >=
         std::max(kExpensive, (is_dense ? kExpensivePerDenseEntry : kExpensivePerEntry) * A.entries());
}

}  // namespace

Route route_for(Named named, bool follows_iterates) {
  if (named == Named::simplex) return Route::simplex;
  if (named == Named::classical) return Route::method;  // it does its own work to the end
  return named == Named::primal_dual || follows_iterates ? Route::or_pivots : Route::fastest;
}

Router::Router(Job& job, const PresolvedProblem& presolved, const Attempt& attempt)
    : job_(job),
      presolved_(presolved),
      attempt_(attempt),
      may_pivot_(job.settings.route == Route::fastest && !attempt.is_retry() && !wants_polish(job)) {}

std::unique_ptr<Method> Router::make(const MethodFactory& method, const Task& task) {
  // Ordering a large factor takes long, so the choice is made on each prediction as it comes.
  const Estimate<Method> estimate = method.estimate(task, [this](double work) { choose(work); });
  iteration_work_ = estimate.iteration_work;
  if (trial_) {
    trial_->end_predictions();
  } else if (may_pivot_ && !estimate.does_not_fit) {
    log_line(job_.context, "route", "primal-dual, since its factor looks cheap");
  }
  does_not_fit_ = estimate.does_not_fit;
  return does_not_fit_ ? nullptr : estimate.construct();
}

void Router::choose(double iteration_work) {
  if (may_pivot_ && !trial_ && is_expensive(iteration_work, presolved_.program().A)) {
    log_line(job_.context, "route", "simplex beside primal-dual, since the factor looks expensive: at least ",
             Rough{iteration_work / 1e6, "ms"}, " an iteration");
    log_start(job_.context, "ordering, and simplex");
    trial_.emplace(job_, presolved_);
  }
  if (trial_) trial_->allow_for(iteration_work);
}

void Router::after_step(const Method& method) {
  if (!may_pivot_ || iterations() <= kUsualIterations) return;
  Iterate iterate;
  method.describe(iterate);
  budget_ += kBudgetPerShortStep * (1 - iterate.step) * (1 - iterate.step);
  if (!trial_) {
    if (budget_ < kBudgetWorthATrial) return;
    log_line(job_.context, "route", "simplex beside primal-dual, since the iterations are slow to converge");
    trial_.emplace(job_, presolved_);
    trial_->end_predictions();
  }
  trial_->allow_for(budget_ * iteration_work_);
}

std::optional<LastIterate> Router::run(Driver& driver) {
  std::optional<LastIterate> last;
  try {
    last = driver.run(presolved_, Goal::optimum, attempt_, this);
  } catch (const Cancelled&) {  // NOLINT(bugprone-empty-catch): the simplex method has won
  } catch (const OutOfTime&) {
    job_.limit = Status::time_limit;
  } catch (const OutOfMemory& error) {  // the estimate leaves out the factor's padding
    does_not_fit_ = error;
  }
  if (simplex_wins()) return {};
  if (does_not_fit_) throw OutOfMemory(*does_not_fit_);
  job_.work += iteration_work_ * (kSetUpIterations + iterations());
  return last;
}

// A trial that wins takes the place of the interior stage. One that loses goes before it, with only the
// seconds by which it held that up.
bool Router::simplex_wins() {
  if (!trial_) return false;
  const double waited_within = trial_->seconds_waited();
  const std::int64_t pivots = job_.pivots;
  log_start(job_.context, "simplex");
  const bool wins = trial_->settle();
  Stage stage{"simplex", job_.pivots - pivots, trial_->seconds_waited()};
  Stage& interior = job_.stages.back();
  interior.seconds -= waited_within;
  if (wins) {
    stage.seconds += interior.seconds;
    interior = std::move(stage);
    job_.iterations = earlier_iterations_;
    log_line(job_.context, "route", "simplex, which ended within its budget");
  } else {
    job_.stages.insert(job_.stages.end() - 1, std::move(stage));
    if (!job_.limit)
      log_line(job_.context, "route", "primal-dual, since simplex did not end within its budget");
  }
  return wins;
}

bool Router::resume_pivots(double work) {
  if (!trial_ || !trial_->is_paused()) return false;
  log_line(job_.context, "route", "simplex, from where it paused");
  const StageTimer stage(job_.stages, "simplex", job_.context.watch, &job_.pivots);
  log_start(job_.context, "simplex");
  trial_->settle(work);
  return true;
}

}  // namespace dikin
