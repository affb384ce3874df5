#include "pipeline/driver.hpp"

#include "model/auxiliary.hpp"
#include "pipeline/polish.hpp"
#include "pipeline/stage_timer.hpp"
#include "support/log.hpp"

namespace dikin {
namespace {

// A method measures its errors on the reduced LP, so they only hint at the true ones. A proof is tried once
// they are within these multiples of `tol`.
constexpr double kGapSlack = 1.5, kFeasibilitySlack = 100;
// An auxiliary LP's iterate is tried as a certificate from this error on, and at this one it can get no
// better.
constexpr double kWorthGuessing = 1e-2, kExhausted = 1e-15;
// Steps past an optimal point that is not clearly feasible, in case the next one is.
constexpr int kStepsToClearDoubt = 2;
// At this error the active set is usually clear, and solving on it saves the last one or two iterations.
constexpr double kWorthPolishing = 1e-5;

std::string stage_name(std::string name, Goal goal, const Attempt& attempt) {
  if (goal != Goal::optimum) name += goal == Goal::feasibility ? ": feasibility" : ": ray";
  if (attempt.is_retry()) name.append(" (").append(attempt.name).append(")");
  return name;
}

}  // namespace

struct Driver::Run {
  const PresolvedProblem& presolved;
  Goal goal;
  Guide* guide;
  std::unique_ptr<Method> method{};
  Point point{};  // in the presolved rows and columns
  std::optional<Point> best{}, first_feasible{};
  bool is_at_best = false;  // then `point` is the best, and becomes `best` when the method moves on
  Standing best_standing{};
  Vector observed_x{};
  int steps_in_doubt = 0;
  bool has_tried_polish = false, is_polished = false;
};

LastIterate Driver::run(const PresolvedProblem& presolved, Goal goal, const Attempt& attempt, Guide* guide) {
  std::optional<StageTimer> stage(std::in_place, job_.stages,
                                  stage_name(job_.settings.method_name, goal, attempt), job_.context.watch,
                                  &job_.iterations);
  const bool own = goal == Goal::optimum;
  const bool has_cones = job_.program.has_cones();
  const Program auxiliary = own                         ? Program()
                            : has_cones                 ? without_objective(presolved.program())
                            : goal == Goal::feasibility ? violation_lp(presolved.program())
                                                        : recession_lp(presolved.program());
  Run run{presolved, goal, guide};
  if (!own || attempt.is_retry())
    log_line(job_.context, "route", job_.stages.back().name, ", since there is no verdict yet");
  const double scale = own ? presolved.objective_scale() : 1.0;
  const double objective_unit =
      std::min(std::abs(scale) * verifier_.proof().units().largest().objective, 1.0);
  try {
    const Task task{own ? presolved.program() : auxiliary,
                    job_.context,
                    own || has_cones ? job_.settings.tol : kExhausted,
                    attempt,
                    own,
                    scale,
                    own ? objective_unit : 1.0,
                    own && wants_polish(job_)};
    run.method =
        guide != nullptr ? guide->make(factory_, task) : factory_.estimate(task, {}).construct_or_throw();
    if (!run.method) return {};
    iterate(run);
  } catch (const OutOfTime&) {
    job_.limit = Status::time_limit;
  }
  // Presolve's rounding can hide a Farkas vector.
  if (goal == Goal::feasibility && !job_.limit && (has_cones || !presolved.is_presolved()))
    verifier_.end_farkas_search();
  if (run.is_at_best) run.best = run.point;
  if (run.best && !verifier_.verdict()) verifier_.offer_point(presolved.restore(*run.best));
  // The best point of an unbounded LP may be too far out to show that it is feasible.
  if (run.first_feasible && verifier_.has_ray() && !verifier_.verdict())
    verifier_.offer_point(presolved.restore(*run.first_feasible));
  stage.reset();
  if (own && run.method && !run.is_polished) polish(job_, *run.method, presolved);
  LastIterate last{std::move(run.point), run.method ? run.method->basic_variables() : Indices()};
  if (guide != nullptr) guide->take_back(std::move(run.method));
  return last;
}

void Driver::iterate(Run& run) {
  log_start(job_.context, job_.settings.method_name);
  run.method->start();
  while (true) {
    const bool done = examine(run);
    if (job_.settings.observer && (done || !job_.settings.observer_is_log || run.method->is_worth_logging()))
      observe(run);
    if (done || job_.limit) return;
    if (run.goal == Goal::optimum && job_.cutoff.is_wanted() &&
        job_.cutoff.offer(run.presolved.restore(run.point))) {
      job_.limit = Status::cutoff;
      return;
    }
    if (job_.iterations >= job_.settings.max_iterations) {
      job_.limit = Status::iteration_limit;
      return;
    }
    job_.context.watch.check();
    if (run.guide != nullptr && !run.guide->goes_on(*run.method)) return;
    const bool sees_each = job_.settings.observer && !job_.settings.observer_is_log;
    const int steps = run.method->take_steps(
        sees_each ? 1 : static_cast<int>(job_.settings.max_iterations - job_.iterations));
    if (steps == 0) break;
    job_.iterations += steps;
  }
  examine(run);  // a method that cannot move may have found a ray
}

// Offers whatever the iterate may prove. Returns whether the run has nothing more to give.
bool Driver::examine(Run& run) {
  const Method& method = *run.method;
  const PresolvedProblem& presolved = run.presolved;
  const Residuals errors = method.errors();
  const double tol = job_.settings.tol;
  const bool exhausted = errors.gap < kExhausted && errors.worst() < kFeasibilitySlack * tol;
  if (std::exchange(run.is_at_best, false)) run.best = std::move(run.point);
  run.point = method.point();

  if (run.goal == Goal::ray) {
    if (errors.worst() < kWorthGuessing) verifier_.guess_ray(run.point.x, presolved);
    return verifier_.has_ray() || exhausted;
  }
  if (run.goal == Goal::feasibility && job_.program.has_cones()) {
    for (Vector& y : method.farkas_guesses()) verifier_.guess_farkas(std::move(y), presolved);
    if (errors.primal < kFeasibilitySlack * tol) verifier_.offer_point(presolved.restore(run.point));
    return verifier_.verdict() || verifier_.is_feasible();
  }
  if (run.goal == Goal::feasibility) {
    run.point.x.conservativeResize(presolved.program().columns());
    if (errors.worst() < kWorthGuessing) verifier_.guess_farkas(run.point.y, presolved);
    run.point.y.setZero();
    if (errors.worst() < kFeasibilitySlack * tol) verifier_.offer_point(presolved.restore(run.point));
    return verifier_.verdict() || verifier_.is_feasible() || exhausted;
  }

  for (Vector& y : method.farkas_guesses()) verifier_.guess_farkas(std::move(y), presolved);
  for (Vector& ray : method.ray_guesses()) verifier_.guess_ray(std::move(ray), presolved);
  if (!run.first_feasible && errors.primal <= tol && errors.worst() > kWorthGuessing)
    run.first_feasible = run.point;
  if (errors.worst() <= kWorthPolishing && method.can_polish() && !std::exchange(run.has_tried_polish, true))
    run.is_polished = polish_early(job_, *run.method, presolved);
  if (run.is_polished) return true;
  const Standing standing{errors, presolved.program().cost(run.point.x)};
  if (errors.gap <= kGapSlack * tol && errors.worst() <= kFeasibilitySlack * tol) {
    verifier_.offer_point(presolved.restore(run.point));
  } else if (standing.improves_on(run.best_standing, tol)) {
    run.is_at_best = true;
    run.best_standing = standing;
  }
  if (!verifier_.verdict())
    run.method->consult([&] { return verifier_.proof().residuals(presolved.restore(run.point)); });
  run.steps_in_doubt += verifier_.has_optimal_point();
  return verifier_.verdict() || verifier_.has_ray() || run.steps_in_doubt > kStepsToClearDoubt;
}

void Driver::observe(Run& run) {
  Iterate iterate;
  iterate.number = static_cast<int>(job_.iterations);
  iterate.point = run.presolved.restore(run.point);
  run.method->describe(iterate);
  if (iterate.axes) {
    const Eigen::MatrixXd own = *iterate.axes;
    iterate.axes->resize(job_.program.columns(), own.cols());
    for (int k = 0; k < own.cols(); ++k) iterate.axes->col(k) = run.presolved.restore_ray(own.col(k));
  }
  job_.observe(iterate, run.observed_x);
}

}  // namespace dikin
