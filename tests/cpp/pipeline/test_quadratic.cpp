#include <doctest/doctest.h>

#include "methods/primal_dual/primal_dual.hpp"
#include "pipeline/resolver.hpp"
#include "presolve/presolved_problem.hpp"
#include "proof/proof.hpp"
#include "samples.hpp"

namespace dikin::samples {
namespace {

// Its last column is linear, and belongs to a doubleton equation. Its first is fixed, and its third row is a
// bound on a column of Q. Two of Q's columns are parallel in A, and one would be dominated without Q.
Program reducible_qp(double sense) {
  Program program =
      make_lp(sense * Vector{{1, -9, -9, 2, 1}}, Matrix{{1, 2, 2, 1, 0}, {0, 0, 0, 1, 2}, {0, 1, 0, 0, 0}},
              Vector{{-kInfinity, 5, -kInfinity}}, Vector{{20, 5, 0.5}});
  program.Q = sparse(
      sense * Matrix{{3, 1, 0, -2, 0}, {1, 4, 1, 0, 0}, {0, 1, 2, 0, 0}, {-2, 0, 0, 3, 0}, {0, 0, 0, 0, 0}});
  program.lower[0] = program.upper[0] = 2;
  program.maximize = sense < 0;
  return program;
}

}  // namespace

TEST_CASE("presolve and scaling carry Q there and back") {
  for (const double sense : {1.0, -1.0}) {
    const Program program = reducible_qp(sense);
    Context context;
    const PresolvedProblem presolved(program, true, true, context, PresolveFor::interior);
    CHECK(presolved.program().columns() == 3);
    const Solution reduced =
        solve(presolved.program(), primal_dual(), {.tol = 1e-10, .presolve = false}, context);
    const Point point = presolved.restore(reduced.point);
    CHECK(Proof(program).residuals(point).worst() < 1e-8);
    CHECK(presolved.program().objective(reduced.point.x) / presolved.objective_scale() ==
          doctest::Approx(program.objective(point.x)));
  }
}

TEST_CASE("a model with a Q analyses a pattern once") {
  Resolver resolver(reducible_qp(1));
  const auto is_analysed = [&] {
    bool has_predicted = false;
    const MethodFactory plain = primal_dual();
    MethodFactory watched = plain;
    watched.estimate = [&](const Task& task, const Forecast&) {
      return plain.estimate(task, [&](double) { has_predicted = true; });
    };
    Context context;
    CHECK(resolver.solve(watched, {.presolve = false}, context).status == Status::optimal);
    return has_predicted;
  };
  const Indices first{0}, second{1}, last{4};
  const std::vector<double> value{3};
  CHECK(is_analysed());
  resolver.model.set_entries(first, second, value);
  CHECK(!is_analysed());
  resolver.model.set_entries(first, last, value);
  CHECK(is_analysed());
}

}  // namespace dikin::samples
