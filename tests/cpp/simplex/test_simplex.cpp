#include <doctest/doctest.h>

#include "proof/proof.hpp"
#include "samples.hpp"
#include "simplex/bound_flipping.hpp"
#include "simplex/crash.hpp"
#include "simplex/scores.hpp"
#include "simplex/simplex.hpp"

namespace dikin::simplex {
namespace {

using samples::Matrix;

// Feasible and bounded, with every kind of bound. A third of the rows are equations.
Program mixed_lp(int m, int n, int per_column, samples::Random& random) {
  Matrix A = Matrix::Zero(m, n);
  for (int k = 0; k < per_column * n; ++k) A(random.below(m), k % n) = random.coefficient();
  const Vector x = random.vector(n, 0, 1), y = random.vector(m), rows = A * x;
  Program lp = samples::make_lp(A.transpose() * y, A, rows, rows);
  for (int i = 0; i < m; ++i) {
    if (i % 3 > 0) (y[i] > 0 ? lp.row_upper[i] : lp.row_lower[i]) = y[i] > 0 ? kInfinity : -kInfinity;
  }
  for (int j = 0; j < n; ++j) {
    if (j < m / 5) lp.lower[j] = -kInfinity;
    if (j >= m / 5) lp.c[j] += random.between(j % 200 == 0 || (j < m && j % 2 == 0) ? -1 : 0, 1);
    if (j >= m / 5 && (j % 200 == 0 || (j < m && j % 2 == 0))) lp.upper[j] = 2;
  }
  return lp;
}

// Reduced costs that fall at about rate 1, of variables with these ranges, and a violation of `slope`.
Block flip_test(BoundFlipping& test, const std::vector<double>& reduced, const std::vector<double>& ranges,
                double slope) {
  Side primal{.items = {}, .tolerance = 1e-9}, dual{.items = {}, .slack = 1e-7};
  Line row;
  for (int k = 0; k < length(ranges); ++k) {
    primal.items.push_back({0, 0, ranges[k]});
    dual.items.push_back({reduced[k], 0, kInfinity});
    row.push_back({k, -1 - 0.01 * k});
  }
  return test.run(primal, dual, row, 1, slope, kSafePivot);
}

TEST_CASE("the dual ratio test passes breakpoints while the slope stays positive") {
  BoundFlipping test;
  CHECK(flip_test(test, {1, 2, 3}, {1, 1, 1}, 0.5).index == 0);
  CHECK(test.flips().empty());
  CHECK(flip_test(test, {1, 2, 3}, {1, 1, 1}, 2.5).index == 2);
  CHECK(test.flips().size() == 2);
  CHECK(flip_test(test, {1, 2, 3}, {1, kInfinity, 1}, 100).index == 1);
  CHECK_FALSE(flip_test(test, {1, 2, 3}, {1, 1, 1}, 4));
}

TEST_CASE("among ties it flips nothing, and takes the largest pivot") {
  BoundFlipping test;
  CHECK(flip_test(test, {0, 0, 0}, {1, 1, 1}, 2.5).index == 2);
  CHECK(test.flips().empty());
}

TEST_CASE("scores give the greatest violation for its weight, through any changes") {
  samples::Random random(1);
  constexpr int kSize = 300;
  Scores scores(kSize);
  Vector plain = Vector::Zero(kSize);
  CHECK(scores.best() == -1);
  for (int step = 0; step < 2000; ++step) {
    const int k = step % 2 == 0 ? random.below(kSize) : std::max(scores.best(), 0);
    const double violation = random.between(-1, 2), weight = random.between(1, 9);
    scores.set(k, violation, 0, weight);
    plain[k] = violation > 0 ? violation * violation / weight : 0;
    if (plain.maxCoeff() > 0) REQUIRE(plain[scores.best()] == doctest::Approx(plain.maxCoeff()));
  }
}

TEST_CASE("a cold start reaches the optimum in a few pivots a row, and keeps the edge weights true") {
  samples::Random random(2);
  Watch watch;
  for (const auto& [m, n] : {std::pair{1, 2}, {30, 20}, {60, 150}, {15, 2500}}) {
    const Program lp = mixed_lp(m, n, 3, random);
    BasicSolution solution(lp, Scaling::choose(lp, watch), watch);
    REQUIRE(start_cold(solution, {}) == Outcome::optimal);
    REQUIRE(optimise(solution) == Outcome::optimal);
    CHECK(Proof(lp).residuals(solution.point()).worst() < 1e-9);
    CHECK(solution.pivots() <= 8 * m);
    for (int k = 0; k < solution.size(); ++k) {
      if (!solution.is_basic(k) || solution.edge_weights[k] == 0) continue;
      CHECK(solution.edge_weights[k] == doctest::Approx(squared_norm(solution.inverse_row(k))));
    }
  }
}

TEST_CASE("a tall LP takes less work on a few of its rows than on all") {
  samples::Random random(4);
  constexpr int kRows = 6000, kColumns = 30;
  const Matrix A = random.vector(kRows * kColumns, 0, 1).reshaped(kRows, kColumns).array().pow(4);
  const Program lp = samples::make_lp(random.vector(kColumns, 1, 2), A, Vector::Ones(kRows),
                                      Vector::Constant(kRows, kInfinity));
  Watch watch;
  const auto work = [&](bool on_all_rows) {
    BasicSolution solution(lp, Scaling::none(lp), watch);
    REQUIRE(start_cold(solution, {.reads_every_pivot = on_all_rows}) == Outcome::optimal);
    REQUIRE(optimise(solution) == Outcome::optimal);
    CHECK(Proof(lp).residuals(solution.point()).worst() < 1e-9);
    return solution.work();
  };
  CHECK(work(false) < work(true));
}

TEST_CASE("the crash basis takes columns for equations, but breaks a chain whose inverse would explode") {
  constexpr int kLength = 40;
  Matrix A = Matrix::Identity(kLength, kLength);
  A.diagonal(-1).setConstant(-3);
  const Program lp = samples::make_lp(Vector::Zero(kLength), A, Vector::Ones(kLength), Vector::Ones(kLength));
  Watch watch;
  BasicSolution solution(lp, Scaling::none(lp), watch);
  crash(solution);
  CHECK(std::ranges::count(solution.basis().columns, Place::basic) > kLength / 2);
  CHECK(std::ranges::max(solution.edge_weights) < 1e6);
}

TEST_CASE("the engine offers a row for an infeasible LP, and an edge for an unbounded one") {
  Watch watch;
  for (const bool is_infeasible : {true, false}) {
    const Program lp = is_infeasible ? samples::infeasible_lp() : samples::unbounded_lp();
    BasicSolution solution(lp, Scaling::choose(lp, watch), watch);
    const Proof proof(lp);
    const Hooks hooks{
        [&](int k, double sign) { return proof.farkas_error(-sign * solution.row_multipliers(k)) < 1e-12; },
        [&](int k, double sign) { return proof.ray_error(sign * solution.edge(k)) < 1e-12; }};
    Outcome outcome = start_cold(solution, hooks);
    if (outcome == Outcome::optimal) outcome = optimise(solution, hooks);
    CHECK(outcome == (is_infeasible ? Outcome::infeasible : Outcome::unbounded));
  }
}

TEST_CASE("a singular basis is repaired with rows") {
  const Program lp =
      samples::make_lp(Vector{{-1, -3}}, Matrix{{1, 2}, {2, 4}}, Vector{{0, 0}}, Vector{{4, 6}});
  Watch watch;
  BasicSolution solution(lp, Scaling::none(lp), watch);
  CHECK_FALSE(solution.install({{Place::basic, Place::basic}, {Place::upper, Place::upper}}));
  REQUIRE(optimise(solution) == Outcome::optimal);
  CHECK(solution.point().x == Vector{{0, 1.5}});
}

}  // namespace
}  // namespace dikin::simplex
