#include "solve.hpp"

#include "methods/driver.hpp"
#include "vertex/crossover.hpp"

namespace dikin {
namespace {

constexpr int kAttempts = 4;
// Presolve is where rounding can change an answer, so the later attempts do without it.
constexpr int kAttemptsWithPresolve = 1;

Solution crossed_bounds(const Lp& lp) {
  Solution solution;
  solution.status = Status::infeasible;
  solution.point = {Vector::Zero(lp.columns()), Vector::Zero(lp.rows())};
  return solution;
}

void attempt(const Reduction& reduction, int caution, Driver& driver, Evidence& evidence) {
  if (auto y = reduction.suspected_farkas()) return evidence.offer_farkas(std::move(*y));
  if (auto ray = reduction.suspected_ray()) return evidence.offer_ray(std::move(*ray));
  const auto open = [&] { return !evidence.verdict() && !driver.limit(); };
  if (open() && !evidence.has_ray()) driver.run(reduction, Goal::optimum, caution);
  if (open() && !evidence.has_feasible_point()) driver.run(reduction, Goal::feasibility, caution);
  if (open() && evidence.has_feasible_point()) driver.run(reduction, Goal::ray, caution);
}

}  // namespace

Solution solve(const Lp& lp, const MethodFactory& method, const Settings& settings, Context& context) {
  if (bounds_cross(lp)) return crossed_bounds(lp);
  Evidence evidence(lp, settings.tol, context);
  Driver driver(lp, method, settings, evidence, context);
  Status unproved = Status::stalled;
  try {
    for (int caution = 0; caution < kAttempts && !evidence.verdict() && !driver.limit(); ++caution) {
      const Reduction reduction(lp, settings.presolve && caution < kAttemptsWithPresolve, settings.scale,
                                context);
      attempt(reduction, caution, driver, evidence);
    }
  } catch (const OutOfTime&) {
    unproved = Status::time_limit;
  }
  Solution solution = evidence.conclude(driver.limit().value_or(unproved));
  solution.iterations = driver.iterations();
  if (settings.vertex && solution.status == Status::optimal) {
    const PhaseTimer timer(context, Phase::vertex);
    move_to_vertex(lp, solution, settings.tol, context);
  }
  return solution;
}

}  // namespace dikin
