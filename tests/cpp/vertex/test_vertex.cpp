#include <doctest/doctest.h>

#include "pipeline/solve.hpp"
#include "samples.hpp"
#include "vertex/conflict.hpp"
#include "vertex/crossover.hpp"
#include "vertex/ranging.hpp"

namespace dikin::vertex {
namespace {

using simplex::BasicSolution;

// max 5x + 6y over x + y ≤ 1000 and 4x + 5y ≤ 4500.
Program example() {
  Program lp;
  lp.A = {{2, {0, 2, 4}, {0, 1, 0, 1}}, {1, 4, 1, 5}};
  lp.c = to_vector({5, 6});
  lp.lower = to_vector({0, 0});
  lp.upper = to_vector({kInfinity, kInfinity});
  lp.row_lower = -lp.upper;
  lp.row_upper = to_vector({1000, 4500});
  lp.maximize = true;
  return lp;
}

TEST_CASE("crossover reaches the optimal vertex from near and far, and ranging follows") {
  const Program lp = example();
  for (const Point& start :
       {Point{to_vector({499.99999, 500.000001}), to_vector({1.0000001, 1})},
        Point{to_vector({1, 1}), to_vector({0, 0})}, Point{to_vector({0, 0}), to_vector({9, 9})}}) {
    Context context;
    const Solution solution = move_to_vertex(lp, start, 1e-8, context);
    REQUIRE(solution.basis);
    CHECK(solution.point.x == to_vector({500, 500}));
    const Basis basis = solution.basis.value_or(Basis());
    CHECK(basis.rows == std::vector{Place::upper, Place::upper});
    const Ranges found = ranges(lp, basis, {0, 1}, {0, 1}, context.watch);
    CHECK(found.costs.lower.isApprox(to_vector({4.8, 5})));
    CHECK(found.bounds.upper.isApprox(to_vector({1125, 5000})));
  }
}

TEST_CASE("crossover on an infeasible LP ends in a proof of that") {
  Program lp = example();
  lp.lower[1] = 950;
  Context context;
  const Solution solution = move_to_vertex(lp, {to_vector({1, 951}), to_vector({1, 1})}, 1e-8, context);
  CHECK(solution.status == Status::infeasible);
  CHECK_FALSE(solution.basis);
}

TEST_CASE("a conflict drops the rows that a Farkas vector does not need") {
  Program lp = example();
  lp.lower[1] = 950;
  Watch watch;
  for (const Vector& farkas : {to_vector({-1, -1}), to_vector({0, 0})}) {
    const Conflict found = find_conflict(lp, farkas, watch).value_or(Conflict());
    CHECK(found.irreducible);
    REQUIRE(found.rows.size() == 1);
    CHECK(found.rows[0].index == 1);
    CHECK(found.columns.size() == 2);
  }
  CHECK_FALSE(find_conflict(example(), to_vector({-1, -1}), watch));
}

}  // namespace
TEST_CASE("without an objective, noise in the duals moves no variable to a bound") {
  samples::Random random(1);
  const samples::Matrix A = random.vector(10 * 30).reshaped(10, 30);
  const Point point{random.vector(30, 0.1, 1), 1e-15 * random.vector(10)};
  const Program lp = samples::make_lp(Vector::Zero(30), A, A * point.x, A * point.x);
  Watch watch;
  BasicSolution state(lp, Scaling::none(lp), watch);
  REQUIRE(push_to_basis(state, point, true));
  state.compute_primal();
  CHECK(state.primal.violations() == 0);
}

TEST_CASE("the first basis does not let small pivots multiply along a chain") {
  // x[i] / 50 + x[i + 1] = b[i] in the columns that are furthest from their bounds, and in one more.
  constexpr int kRows = 16;
  samples::Matrix A = samples::Matrix::Zero(kRows, kRows + 1);
  A.diagonal().setConstant(0.02);
  A.diagonal(1).setOnes();
  const Point point{Vector::Ones(kRows + 1), Vector::Zero(kRows)};
  const Program lp = samples::make_lp(Vector::Zero(kRows + 1), A, A * point.x, A * point.x);
  Watch watch;
  BasicSolution state(lp, Scaling::none(lp), watch);
  double growth = 0;
  push_to_basis(state, point, true, {}, [&] {
    growth = largest(state.multipliers(Vector::Ones(state.size())));
    return true;
  });
  CHECK(growth > 0);
  CHECK(growth < 1e3);
}

TEST_CASE("near the optimum, wrong reduced costs are mended without a loss of feasibility") {
  // Row i has a basic column, one that is slightly cheaper and has a far bound, and many expensive ones.
  constexpr int kRows = 20, kPerRow = 4000;
  Program lp;
  lp.A.rows = kRows;
  lp.c = Vector::Constant(kRows * kPerRow, 2);
  lp.c.head(kRows).setOnes();
  lp.c.segment(kRows, kRows).setConstant(0.99);
  for (int j = 0; j < kRows * kPerRow; lp.A.end_column(), ++j) lp.A.push(j % kRows, 1);
  lp.lower = 0 * lp.c;
  lp.upper = lp.lower.array() + 100;
  lp.row_lower = lp.row_upper = Vector::Ones(kRows);
  Basis basis{std::vector(lp.columns(), Place::lower), std::vector(kRows, Place::lower)};
  std::fill_n(basis.columns.begin(), kRows, Place::basic);
  Watch watch;
  BasicSolution state(lp, Scaling::none(lp), watch);
  REQUIRE(state.install(basis));
  int violations = 0;
  const auto stops = [&] {
    violations += state.primal.violations();
    return false;
  };
  CHECK(reach_vertex(state, {.stops = stops, .is_near_optimum = true}) == simplex::Outcome::optimal);
  CHECK(violations == 0);
  CHECK(lp.objective(state.point().x) == doctest::Approx(0.99 * kRows));
}

}  // namespace dikin::vertex
