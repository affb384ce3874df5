#include "pipeline/solve.hpp"

#include "pipeline/convex_form.hpp"
#include "pipeline/dense_start.hpp"
#include "pipeline/driver.hpp"
#include "pipeline/folded.hpp"
#include "pipeline/pivoting.hpp"
#include "pipeline/rounded_data.hpp"
#include "pipeline/route.hpp"
#include "pipeline/stage_timer.hpp"
#include "simplex/textbook.hpp"
#include "support/log.hpp"

namespace dikin {
namespace {

// Presolve finds next to nothing in a large dense matrix, and takes as long to look as several iterations.
bool is_dense(const Pattern& A) {
  constexpr int kLarge = 20'000, kTall = 50;
  if (A.entries() < kLarge || A.rows < kTall) return false;
  double in_dense_columns = 0;
  for (int j = 0; j < A.columns(); ++j) in_dense_columns += 2 * A.count(j) > A.rows ? A.count(j) : 0;
  return in_dense_columns > 0.9 * A.entries();
}

Solution crossed_bounds(const Program& program) {
  Solution solution;
  solution.status = Status::infeasible;
  solution.point = without_duals(program, Vector::Zero(program.columns()));
  return solution;
}

void log_presolved(const Job& job, const Program& left) {
  if (left.rows() == job.program.rows() && left.columns() == job.program.columns() &&
      left.A.entries() == job.program.A.entries())
    return log_line(job.context, "presolve", "removed nothing");
  log_line(job.context, "presolve", "removed ", Counted{job.program.rows() - left.rows(), "row"}, " and ",
           Counted{job.program.columns() - left.columns(), "column"}, ", leaving ",
           Counted{left.rows(), "row"}, ", ", Counted{left.columns(), "column"}, ", ",
           Counted{left.A.entries(), "nonzero"});
}

// Calls work(presolved), unless presolve suspects that there is no optimum. Then its suspicion is tested.
template <class Work>
void with_presolved(Job& job, bool presolve, PresolveFor use, const Work& work) {
  const bool is_wanted = presolve && job.settings.presolve;
  presolve = is_wanted && !is_dense(job.program.A);
  if (is_wanted && !presolve) log_line(job.context, "presolve", "skipped, since the matrix is dense");
  log_start(job.context, presolve ? "presolve" : "scaling");
  std::optional<StageTimer> stage;
  if (presolve) stage.emplace(job.stages, "presolve", job.context.watch);
  const PresolvedProblem presolved(job.program, presolve, job.settings.scale, job.context, use);
  stage.reset();
  if (auto y = presolved.suspected_farkas()) {
    log_line(job.context, "presolve", "found that rows and bounds conflict");
    job.verifier.offer_farkas(std::move(*y));
  } else if (auto ray = presolved.suspected_ray()) {
    log_line(job.context, "presolve", "found a direction that improves the objective without end");
    job.verifier.offer_ray(std::move(*ray));
    job.verifier.offer_origin();
  } else {
    if (presolve) log_presolved(job, presolved.program());
    work(presolved);
  }
}

bool wants_vertex(const Job& job) {
  return job.settings.vertex && !job.limit && job.verifier.verdict() == Status::optimal &&
         !job.verifier.has_vertex();
}

void solve_by_simplex(Job& job, const Allowance& allowance = {}) {
  bool has_ended = true;
  for (const bool presolve : {true, false}) {
    if (!has_ended || !(job.is_open() || wants_vertex(job)) || (presolve && !job.settings.presolve)) continue;
    with_presolved(job, presolve, PresolveFor::simplex, [&](const PresolvedProblem& presolved) {
      has_ended = run_simplex(job, presolved, allowance);
    });
  }
}

// The normal equations square the condition of A, so they lose rows that are nearly dependent. A basis keeps
// them. So before any retry, pivots get as much work as the attempt has taken, and small LPs all they need.
double work_for_pivots(const Job& job) {
  constexpr double kLittleWork = 1e7;
  return std::max(job.work, kLittleWork);
}

// Returns whether the pivots have had their turn.
bool make_attempt(Job& job, Driver& driver, const PresolvedProblem& presolved, const Attempt& attempt) {
  const Verifier& verifier = job.verifier;
  const bool may_pivot = job.settings.route == Route::fastest;
  Router router(job, presolved, attempt);
  if (!verifier.has_ray() && !verifier.has_optimal_point()) {
    const std::optional<LastIterate> last = router.run(driver);
    if (last && wants_vertex(job) && presolved.is_presolved())
      run_crossover(job, last->point, &presolved, {}, last->basic_variables);
    // An optimum far out on an unbounded face leaves feasibility in doubt. A vertex of that face settles it.
    if (last && job.is_open() && verifier.has_optimal_point() && may_pivot)
      run_crossover(job, last->point, &presolved, Allowance(job.work), last->basic_variables);
    if (last && job.is_open() && driver.is_first_order() && !verifier.has_ray())
      run_crossover(job, last->point, &presolved);
  }
  if (driver.is_first_order() && !verifier.has_ray()) return false;
  const auto tries_crossover = [&] {
    if (!job.is_open() || !may_pivot || attempt.is_retry() || !verifier.is_near_optimal()) return false;
    run_crossover(job, verifier.best_point(), nullptr, Allowance(work_for_pivots(job)));
    return true;
  };
  // Where iterations are expensive or slow, crossover is the quicker way to a verdict than the auxiliary LPs.
  const bool has_crossed = router.has_trial() && tries_crossover();
  if (job.is_open() && !verifier.is_feasible()) driver.run(presolved, Goal::feasibility, attempt);
  const bool may_have_ray = !job.program.has_cones() && verifier.is_feasible() &&
                            (!verifier.has_feasible_duals() || attempt.is_retry());
  if (job.is_open() && may_have_ray) driver.run(presolved, Goal::ray, attempt);
  const bool has_pivoted = has_crossed || tries_crossover();
  return (job.is_open() && router.resume_pivots(work_for_pivots(job))) || has_pivoted;
}

void solve_by_method(Job& job, const MethodFactory& method) {
  Driver driver(job, method);
  if (method.is_first_order && job.is_open()) job.winner = Winner::pdhg;
  const PresolveFor use = job.settings.vertex ? PresolveFor::crossover : PresolveFor::interior;
  for (const Attempt& attempt : method.attempts(job.program)) {
    if (!job.is_open()) break;
    bool has_pivoted = false;
    with_presolved(job, attempt.presolve, use, [&](const PresolvedProblem& presolved) {
      has_pivoted = make_attempt(job, driver, presolved, attempt);
    });
    if (job.is_open() && !has_pivoted && !attempt.is_retry() && job.settings.route == Route::fastest) {
      log_line(job.context, "route", "simplex, since the iterations ended without a proof");
      solve_by_simplex(job, Allowance(work_for_pivots(job)));
    }
  }
  if (!job.limit) job.verifier.accept_rough_certificates();
  const auto needs_pivots = [&] {
    return wants_vertex(job) || (job.is_open() && job.settings.route != Route::method);
  };
  if (needs_pivots()) run_crossover(job, job.verifier.best_point());
  if (!needs_pivots()) return;
  log_line(job.context, "route", "simplex, since crossover ended without a proof");
  solve_by_simplex(job);
}

Solution conclude(Job& job) {
  Solution solution = job.verifier.conclude(job.limit.value_or(Status::stalled));
  solution.winner = job.settings.route == Route::simplex ? Winner::simplex : job.winner;
  if (solution.status == Status::cutoff) {
    solution.point = job.cutoff.point();
    solution.residuals = Proof(job.program, kInfinity).residuals(solution.point);
    solution.bound = job.cutoff.bound();
  }
  if (solution.status == job.limit) solution.basis = std::move(job.stopped_basis);
  if (!job.settings.vertex) solution.basis.reset();
  solution.iterations = static_cast<int>(solution.winner == Winner::simplex ? job.pivots : job.iterations);
  solution.pivots = job.pivots;
  solution.stages = std::move(job.stages);
  solution.work = job.work;
  return solution;
}

Solution solve_nonlinear(const Program& program, const MethodFactory& method, Settings settings,
                         Context& context, const WarmStart& warm) {
  if (settings.route == Route::simplex || settings.basis || settings.vertex) {
    throw std::invalid_argument(
        std::string(settings.route == Route::simplex ? "the simplex method" : "a vertex") +
        " is for linear programs only, but this problem has " +
        (program.has_cones() ? "cones" : "a quadratic objective, Q"));
  }
  if (!warm.is_known_convex) {
    return solve_in_convex_form(program, settings, context, [&](const Program& convex, const Settings& own) {
      return solve_nonlinear(convex, method, own, context, {.is_known_convex = true});
    });
  }
  const bool chooses_route = std::exchange(settings.route, Route::method) == Route::fastest;
  if (program.has_cones()) settings.method_name = "conic";
  Job job(program, settings, context);
  try {
    if (bounds_cross(program)) return crossed_bounds(program);
    if (chooses_route && !program.has_cones()) try_active_set_if_dense(job);
    if (chooses_route && program.has_cones()) {
      log_line(context, "route", "conic, the one method for cones");
    } else if (chooses_route && job.is_open())
      log_line(context, "route", "primal-dual, the one method for a quadratic objective");
    context.analysis_memo = warm.analysis_memo;
    solve_by_method(job, method);
  } catch (const OutOfTime&) {
    job.limit = Status::time_limit;
  }
  return conclude(job);
}

Solution solve_exactly(const Program& program, const MethodFactory& method, const Settings& settings,
                       Context& context, const WarmStart& warm) {
  if (!method.accepts(program))
    throw std::invalid_argument(settings.method_name + " is for linear programs only, but this problem has " +
                                (program.has_cones() ? "cones" : "a Q"));
  if (!program.is_linear()) return solve_nonlinear(program, method, settings, context, warm);
  if (bounds_cross(program)) return crossed_bounds(program);
  Job job(program, settings, context);
  try {
    if (settings.rule) {
      run_simplex(job, settings.basis.value_or(simplex::slack_basis(program)));
      return conclude(job);
    }
    if (warm.state != nullptr) {
      log_line(context, "route", "simplex, from the model's last basis");
      run_simplex(job, *warm.state, Allowance(warm.most_work));
    }
    if (settings.basis) run_simplex(job, *settings.basis);
    if (settings.route != Route::simplex)
      solve_folded(job, [&](Job& folded) { solve_by_method(folded, method); });
    settings.route == Route::simplex ? solve_by_simplex(job) : solve_by_method(job, method);
  } catch (const OutOfTime&) {
    job.limit = Status::time_limit;
  }
  return conclude(job);
}

}  // namespace

Solution solve(const Program& program, const MethodFactory& method, const Settings& settings,
               Context& context, WarmStart warm) {
  Solution solution = solve_exactly(program, method, settings, context, warm);
  if (solution.status != Status::infeasible || !solution.certificate || !solution.point.cone_duals.isZero(0))
    return solution;
  return forgive_small_conflict(program, settings, context, std::move(solution),
                                [&](const Program& moved, const Settings& remaining) {
                                  return solve_exactly(moved, method, remaining, context, {});
                                });
}

Solution move_to_vertex(const Program& program, const Point& point, double tol, Context& context) {
  const Settings settings{.tol = tol, .vertex = true};
  Job job(program, settings, context);
  job.verifier.offer_point(point);
  try {
    run_crossover(job, point);
  } catch (const OutOfTime&) {
    job.limit = Status::time_limit;
  }
  return conclude(job);
}

}  // namespace dikin
