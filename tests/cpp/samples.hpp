// Small matrices and LPs for the tests.
#pragma once

#include <algorithm>
#include <random>

#include "model/program.hpp"

namespace dikin::samples {

using Matrix = Eigen::MatrixXd;

// The standard distributions differ between libraries, and the tests should see the same numbers everywhere.
class Random {
 public:
  explicit Random(int seed) : engine_(seed) {}

  int below(int count) { return static_cast<int>(engine_() % count); }
  double between(double low, double high) { return low + (high - low) * below(1 << 20) / (1 << 20); }
  double coefficient() {
    const double size = between(0.5, 2);
    return below(2) == 0 ? size : -size;
  }
  Vector vector(int size, double low = -1, double high = 1) {
    Vector v(size);
    for (double& entry : v) entry = between(low, high);
    return v;
  }

 private:
  std::mt19937 engine_;
};

inline SparseMatrix sparse(const Matrix& dense) {
  SparseMatrix A;
  A.rows = static_cast<int>(dense.rows());
  for (int j = 0; j < dense.cols(); ++j) {
    for (int i = 0; i < A.rows; ++i) {
      if (dense(i, j) != 0) A.push(i, dense(i, j));
    }
    A.end_column();
  }
  return A;
}

// The same LP with each column's entries listed backwards, so that none counts as full.
inline Program with_columns_reversed(Program program) {
  for (int j = 0; j < program.columns(); ++j) {
    std::reverse(program.A.index.begin() + program.A.start[j],
                 program.A.index.begin() + program.A.start[j + 1]);
    std::reverse(program.A.value.begin() + program.A.start[j],
                 program.A.value.begin() + program.A.start[j + 1]);
  }
  return program;
}

// Minimise c·x over row_lower ≤ Ax ≤ row_upper, x ≥ 0.
inline Program make_lp(const Vector& c, const Matrix& A, const Vector& row_lower, const Vector& row_upper) {
  return {sparse(A), c, Vector::Zero(c.size()), Vector::Constant(c.size(), kInfinity), row_lower, row_upper};
}

// Badly scaled, with full columns between sparse ones.
inline Program partly_full_lp() {
  Random random(7);
  Matrix A = random.vector(9 * 12).reshaped(9, 12);
  for (int j = 0; j < 12; j += 3) A.col(j).head(4).setZero();
  A = random.vector(9, -8, 8).array().exp().matrix().asDiagonal() * A;
  return make_lp(random.vector(12), A, random.vector(9, -2, -1), random.vector(9, 1, 2));
}

// The optimum is −5500, at (500, 500), with duals (−1, −1).
inline Program optimal_lp() {
  return make_lp(Vector{{-5, -6}}, Matrix{{1, 1}, {4, 5}}, Vector{{-kInfinity, -kInfinity}},
                 Vector{{1000, 4500}});
}

// (1, −1) is a Farkas vector.
inline Program infeasible_lp() {
  return make_lp(Vector{{1, 1}}, Matrix{{1, 1}, {1, 2}}, Vector{{3, -kInfinity}}, Vector{{kInfinity, 2}});
}

// (1, 1) is the only ray.
inline Program unbounded_lp() { return make_lp(Vector{{1, -2}}, Matrix{{1, -1}}, Vector{{1}}, Vector{{2}}); }

}  // namespace dikin::samples
