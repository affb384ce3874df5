// Checks a restored basis against the definition, with a dense LU.
#pragma once

#include <doctest/doctest.h>

#include <Eigen/LU>

#include "methods/primal_dual/primal_dual.hpp"
#include "pipeline/solve.hpp"
#include "presolve/presolved_problem.hpp"
#include "samples.hpp"

namespace dikin::samples {

inline void check_place(Place place, double value, double lower, double upper, double multiplier) {
  constexpr double kError = 1e-7;
  CAPTURE(place);
  CHECK((value >= lower - kError && value <= upper + kError));
  if (place == Place::free) CHECK((value == 0 && lower == -kInfinity && upper == kInfinity));
  if (place == Place::lower) CHECK(std::abs(value - lower) <= kError);
  if (place == Place::upper) CHECK(std::abs(value - upper) <= kError);
  if (place != Place::lower) CHECK(multiplier <= kError);
  if (place != Place::upper) CHECK(multiplier >= -kError);
}

inline void check_optimal_basis(const Program& program, const Point& point, const Basis& basis) {
  const Vector activity = program.A.times(point.x), z = program.c - program.A.transpose_times(point.y);
  Matrix B = Matrix::Zero(program.rows(), program.rows() + program.columns());
  int basic = 0;
  for (int j = 0; j < program.columns(); ++j) {
    CAPTURE(j);
    check_place(basis.columns[j], point.x[j], program.lower[j], program.upper[j], program.sense() * z[j]);
    if (basis.columns[j] != Place::basic) continue;
    for (int p = program.A.start[j]; p < program.A.start[j + 1]; ++p)
      B(program.A.index[p], basic) = program.A.value[p];
    ++basic;
  }
  for (int i = 0; i < program.rows(); ++i) {
    CAPTURE(i);
    check_place(basis.rows[i], activity[i], program.row_lower[i], program.row_upper[i],
                program.sense() * point.y[i]);
    if (basis.rows[i] == Place::basic) B(i, basic++) = -1;
  }
  REQUIRE(basic == program.rows());
  CHECK(Eigen::FullPivLU<Matrix>(B).setThreshold(1e-10).rank() == program.rows());
}

// Solves the presolved LP, which must have an optimum, and checks its basis as one of `program`.
inline void check_restored_basis(const Program& program, const PresolvedProblem& presolved, Random& random) {
  Context context;
  const Program& small = presolved.program();
  Solution vertex = solve(small, primal_dual(), {.presolve = false, .vertex = true}, context);
  REQUIRE(vertex.basis.has_value());
  const auto either_side = [&](std::vector<Place>& places, const Vector& lower, const Vector& upper) {
    for (int k = 0; k < length(places); ++k) {
      if (places[k] != Place::basic && lower[k] == upper[k])
        places[k] = random.below(2) == 0 ? Place::lower : Place::upper;
    }
  };
  either_side(vertex.basis.value().columns, small.lower, small.upper);
  either_side(vertex.basis.value().rows, small.row_lower, small.row_upper);
  const auto [point, basis] = presolved.restore(vertex.point, vertex.basis.value());
  check_optimal_basis(program, point, basis);
}

}  // namespace dikin::samples
