#include "pipeline/pdhg_trial.hpp"

#include "pipeline/pivoting.hpp"
#include "pipeline/simplex_trial.hpp"
#include "support/log.hpp"

namespace dikin {
namespace {

// Few LPs take under some thousands of steps, which is what the interior method costs if an iteration costs
// so many. Under the second amount of work, that method is done in a moment anyway.
constexpr double kStepsPerIteration = 100, kWorthAnotherMethod = 2e7;
// An interior solve of a large LP takes as long as about 50 iterations. The run gets a budget equal to this
// many. It may go on while it is on course to finish within that many.
constexpr double kSurePdhgIterations = 2, kMostPdhgIterations = 30;
// A run that is slow at this error tries crossover, and tries again when the error has fallen by that factor.
constexpr double kCrossoverError = 1e-3, kBetweenCrossovers = 10;
// It is slow if the forecast is for this many times its work so far, or if it is about to lose.
constexpr double kSlowForCrossover = 2;

Settings settings_for_pdhg(const Settings& given) {
  Settings settings = given;
  settings.route = Route::method;
  settings.method_name = "pdhg";
  settings.cutoff.reset();  // a trial ends only with a verdict
  return settings;
}

}  // namespace

bool PdhgTrial::has_a_chance(double iteration_work, const Pattern& A) {
  return iteration_work >= std::max(kWorthAnotherMethod, kStepsPerIteration * pdhg::step_work(A));
}

PdhgTrial::PdhgTrial(Job& job, const PresolvedProblem& presolved, std::function<void(double)> on_progress)
    : job_(job),
      presolved_(presolved),
      on_progress_(std::move(on_progress)),
      settings_(settings_for_pdhg(job.settings)),
      own_(job.program, settings_, job.context),
      crossover_error_(kCrossoverError) {}

bool PdhgTrial::wins_against(double iteration_work) {
  iteration_work_ = iteration_work;
  while (is_paused_ && (is_within_budget() || is_ready_for_crossover())) {
    if (is_ready_for_crossover()) {
      try_crossover();
    } else {
      is_paused_ = false;
      last_ = Driver(own_, factory_).run(presolved_, Goal::optimum, Attempt{}, this);
      is_paused_ = is_paused_ && own_.is_open();
    }
  }
  if (own_.limit == Status::time_limit) throw OutOfTime();
  return has_won();
}

// Crossover gets as much work as the steps have taken. Its last phase has a forecast, and may go on while
// that beats both the further steps and the interior method.
void PdhgTrial::try_crossover() {
  const pdhg::Convergence& convergence = method_->convergence();
  crossover_error_ = convergence.least_error() / kBetweenCrossovers;
  const double slowing = slowing_of_pivots(presolved_.program()), sure = method_->work() / slowing;
  const double most =
      std::min(convergence.effort_to_reach(settings_.tol), kMostPdhgIterations * iteration_work_) / slowing;
  run_crossover(own_, last_.point, &presolved_, Allowance([=](double work, double forecast) {
                  return work <= sure || (forecast > work && forecast - work <= most);
                }));
  is_paused_ = own_.is_open();
}

void PdhgTrial::give_up() {
  if (!paused_) return;
  log_line(job_.context, "route", "primal-dual, since pdhg is not on course to finish first");
  is_paused_ = false;
  paused_.reset();
  last_ = {};
}

std::unique_ptr<Method> PdhgTrial::make(const MethodFactory& /*method*/, const Task& task) {
  if (paused_) return std::move(paused_);
  std::unique_ptr<pdhg::Forecasting> made = pdhg::make_method(task);
  method_ = made.get();
  return made;
}

bool PdhgTrial::goes_on(const Method& /*method*/) {
  step_work_ = method_->work();
  on_progress_(work());
  is_paused_ = !is_within_budget() || is_ready_for_crossover();
  return !is_paused_;
}

bool PdhgTrial::is_on_course() const {
  if (method_ == nullptr || !(method_->convergence().recent_fall() < kInfinity)) return false;
  return work() + method_->convergence().effort_to_reach(settings_.tol) <
         kMostPdhgIterations * iteration_work_;
}

bool PdhgTrial::is_within_budget() const {
  return work() < kSurePdhgIterations * iteration_work_ || is_on_course();
}

bool PdhgTrial::is_ready_for_crossover() const {
  if (method_ == nullptr) return false;
  const pdhg::Convergence& convergence = method_->convergence();
  return convergence.least_error() <= crossover_error_ &&
         (convergence.effort_to_reach(settings_.tol) > kSlowForCrossover * method_->work() ||
          !is_within_budget());
}

LastIterate PdhgTrial::hand_over() {
  if (has_won()) {
    job_.verifier.adopt(std::move(own_.verifier));
    job_.winner = Winner::pdhg;
    job_.limit.reset();
  } else if (job_.limit && own_.iterations > 0) {
    job_.verifier.offer_point(own_.verifier.best_point());
  }
  return std::move(last_);
}

std::vector<Stage> PdhgTrial::stages() const {
  std::vector<Stage> totals;
  for (const Stage& stage : own_.stages) {
    const auto total = std::ranges::find(totals, stage.name, &Stage::name);
    if (total == totals.end()) {
      totals.push_back(stage);
    } else {
      total->iterations += stage.iterations;
      total->seconds += stage.seconds;
    }
  }
  return totals;
}

}  // namespace dikin
