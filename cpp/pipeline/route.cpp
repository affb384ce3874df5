#include "pipeline/route.hpp"

#include "kkt/iterative/iterative_system.hpp"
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

// An interior run that ends must wait for the simplex run to spend its budget. Where an iteration has this
// much work, that budget therefore grows by at most its first size in so many iterations, which keeps the two
// abreast.
constexpr double kSlowIteration = 1e7, kIterationsPerBudget = 12;
// While PDHG runs, the simplex method's budget is that of a smaller prediction: this much for each entry of
// A, which it spends during an ordering, and this share of PDHG's work. So PDHG, if it wins, need not wait
// for it.
constexpr double kHeadStartPerEntry = 100, kSimplexPace = 0.05;
// A better ordering seldom saves more than this factor.
constexpr double kMostOrderingGain = 5;

// The analysis has shown that conjugate gradients will be cheaper than any factor.
struct FactorTooExpensive : std::exception {};

bool is_expensive(double work, const Pattern& A) {
  const bool is_dense = 2.0 * A.entries() > static_cast<double>(A.rows) * A.columns();
  return work >=
         std::max(kExpensive, (is_dense ? kExpensivePerDenseEntry : kExpensivePerEntry) * A.entries());
}

}  // namespace

Route route_for(Named named, bool follows_iterates) {
  if (named == Named::simplex) return Route::simplex;
  if (named == Named::classical) return Route::method;  // it does its own work to the end
  return named != Named::nothing || follows_iterates ? Route::or_pivots : Route::fastest;
}

Router::Router(Job& job, const PresolvedProblem& presolved, const Attempt& attempt)
    : job_(job),
      presolved_(presolved),
      attempt_(attempt),
      may_pivot_(job.settings.route == Route::fastest && !attempt.is_retry() && !wants_polish(job)) {}

std::unique_ptr<Method> Router::make(const MethodFactory& method, const Task& task) {
  Context& context = job_.context;
  const bool may_iterate = context.linear_solver == LinearSolver::automatic && task.program.is_linear() &&
                           job_.settings.route != Route::method && !method.is_first_order &&
                           context.cluster == nullptr;
  if (!may_iterate) return make_direct(method, task);
  iterative_work_ = iterative_work(task.program.A);
  if (is_large_expander(task.program.A)) {
    // There each pivot costs in proportion to the rows, so the simplex method would only take memory.
    if (may_pivot_) try_pdhg(iterative_work_);
  } else {
    if (auto made = make_direct(method, task)) return made;
    choose(iterative_work_);
  }
  iteration_work_ = iterative_work_;
  if (trial_) trial_->end_predictions();
  log_line(context, "route", "conjugate gradients, since the factor ",
           does_not_fit_ ? "does not fit in memory" : "would take longer");
  if (pdhg_) pdhg_->give_up();
  does_not_fit_.reset();
  context.linear_solver = LinearSolver::iterative;  // for the later runs too
  return method.estimate(task, {}).construct_or_throw();
}

std::unique_ptr<Method> Router::make_direct(const MethodFactory& method, const Task& task) try {
  // Ordering a large factor takes long, so the choice is made on each prediction as it comes.
  const Estimate<Method> estimate = method.estimate(task, [this](double work) {
    if (work > kMostOrderingGain * iterative_work_) throw FactorTooExpensive();
    choose(std::min(work, iterative_work_));
  });
  iteration_work_ = estimate.iteration_work;
  does_not_fit_ = estimate.does_not_fit;
  if (does_not_fit_ || iteration_work_ > iterative_work_) return nullptr;
  if (trial_) {
    trial_->end_predictions();
  } else if (may_pivot_) {
    log_line(job_.context, "route", "primal-dual, since its factor looks cheap");
  }
  if (pdhg_) pdhg_->give_up();
  return estimate.construct();
} catch (const FactorTooExpensive&) {
  return nullptr;
} catch (const OutOfMemory& error) {  // the estimate leaves out the factor's padding
  does_not_fit_ = error;
  return nullptr;
}

void Router::choose(double iteration_work) {
  const Pattern& A = presolved_.program().A;
  if (may_pivot_ && !trial_ && is_expensive(iteration_work, A)) {
    log_line(job_.context, "route", "simplex beside primal-dual, since the factor looks expensive: at least ",
             Rough{iteration_work / 1e6, "ms"}, " an iteration");
    log_start(job_.context, "ordering, and simplex");
    trial_.emplace(job_, presolved_);
  }
  if (trial_ && PdhgTrial::has_a_chance(iteration_work, A)) try_pdhg(iteration_work);
  if (trial_) trial_->allow_for(iteration_work);
}

void Router::try_pdhg(double iteration_work) {
  const Pattern& A = presolved_.program().A;
  pdhg_prediction_ = iteration_work;
  if (!pdhg_) {
    log_line(job_.context, "route", "pdhg first, since an iteration looks as expensive as ",
             Counted{static_cast<std::int64_t>(iteration_work / pdhg::step_work(A)), "step"});
    pdhg_.emplace(job_, presolved_, [this, head_start = kHeadStartPerEntry * A.entries()](double work) {
      if (!trial_) return;
      trial_->expect_more(!pdhg_->is_on_course());
      trial_->allow_for(std::min(pdhg_prediction_, head_start + kSimplexPace * work));
    });
  }
  if (pdhg_->wins_against(iteration_work)) throw Cancelled();
  if (!trial_) return;
  trial_->expect_more(true);
  log_start(job_.context, "ordering, and simplex");
}

// Short steps add to the simplex method's budget. They never end the run.
bool Router::goes_on(const Method& method) {
  if (!may_pivot_ || iterations() <= kUsualIterations) return true;
  Iterate iterate;
  method.describe(iterate);
  budget_ += kBudgetPerShortStep * (1 - iterate.step) * (1 - iterate.step);
  if (!trial_) {
    if (budget_ < kBudgetWorthATrial) return true;
    log_line(job_.context, "route", "simplex beside primal-dual, since the iterations are slow to converge");
    trial_.emplace(job_, presolved_);
    trial_->end_predictions();
  }
  const double most = iteration_work_ < kSlowIteration ? kInfinity : iterations() / kIterationsPerBudget;
  trial_->allow_for(std::min(budget_, most) * iteration_work_);
  return true;
}

std::optional<LastIterate> Router::run(Driver& driver) {
  std::optional<LastIterate> last;
  try {
    last = driver.run(presolved_, Goal::optimum, attempt_, this);
  } catch (const Cancelled&) {  // NOLINT(bugprone-empty-catch): another method has won
  } catch (const OutOfTime&) {
    job_.limit = Status::time_limit;
  } catch (const OutOfMemory& error) {  // a trial may still win
    does_not_fit_ = error;
  }
  if (simplex_wins()) return {};
  if (std::optional<LastIterate> winner = settle_pdhg()) return winner;
  if (does_not_fit_) throw OutOfMemory(*does_not_fit_);
  job_.work += iteration_work_ * (kSetUpIterations + iterations());
  return last;
}

// A trial that wins takes the place of the interior stage, and one that loses goes before it. That stage has
// counted some of the trial's seconds as its own.
void Router::add_stages(std::vector<Stage> stages, double seconds_within, bool has_won) {
  double& interior_seconds = job_.stages.back().seconds;
  interior_seconds = std::max(interior_seconds - seconds_within, 0.0);
  if (has_won) {
    log_line(job_.context, "route", stages.front().name, ", which ended within its budget");
    stages.front().seconds += interior_seconds;
    job_.stages.pop_back();
  }
  job_.stages.insert(job_.stages.end() - (has_won ? 0 : 1), stages.begin(), stages.end());
}

std::optional<LastIterate> Router::settle_pdhg() {
  if (!pdhg_) return {};
  const bool wins = pdhg_->has_won();
  std::vector<Stage> stages = pdhg_->stages();
  double seconds = 0;
  for (const Stage& stage : stages) {
    seconds += stage.seconds;
    if (stage.name != "pdhg") job_.pivots += stage.iterations;
  }
  if (wins) job_.iterations += stages.front().iterations;
  job_.work += pdhg_->work();
  LastIterate last = pdhg_->hand_over();
  pdhg_.reset();
  add_stages(std::move(stages), seconds, wins);
  return wins ? std::optional(std::move(last)) : std::nullopt;
}

// The trial has a thread of its own, so its stage has only the seconds by which it held up the caller.
bool Router::simplex_wins() {
  if (!trial_) return false;
  const double waited_within = trial_->seconds_waited();
  const std::int64_t pivots = job_.pivots;
  log_start(job_.context, "simplex");
  const bool wins = trial_->settle();
  add_stages({{"simplex", job_.pivots - pivots, trial_->seconds_waited()}}, waited_within, wins);
  if (wins) {
    job_.iterations = earlier_iterations_;
  } else if (!job_.limit && !(pdhg_ && pdhg_->has_won())) {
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
