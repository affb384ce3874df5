#include "methods/classical/start.hpp"

#include "methods/classical/projector.hpp"

namespace dikin::classical {
namespace {

// The quantile of the nonzero right-hand sides that counts as usual, where the start looks for huge ones.
constexpr ForEachAttempt<double> kUsualSide{0.5, 0, 1, 0};
// Mehrotra's shifts: past the most negative entry by half again, and then by half the mean product.
constexpr double kOvershoot = 1.5;
constexpr double kBalance = 0.5;
// A least-squares solution can be zero, as with b = 0 or c = 0. Scaled data suggests a size near 1 then.
constexpr double kLeastEntry = 1e-2;
// A right-hand side counts as huge if it is this many times the typical nonzero one.
constexpr double kHuge = 1e3;

void append(Vector& v, double entry) {
  v.conservativeResize(v.size() + 1);
  v[v.size() - 1] = entry;
}

// A slack whose row has a huge right-hand side, such as a bound of 1e9 that stands for none, is measured in a
// unit of its own. Otherwise least squares would spread that size over every variable.
Vector column_units(const StandardLp& lp, const Task& task) {
  Vector units = Vector::Ones(lp.columns());
  std::vector<double> sides;
  for (const double side : lp.b) {
    if (side != 0) sides.push_back(std::abs(side));
  }
  if (sides.empty()) return units;
  const auto usual = sides.begin() + static_cast<int>(kUsualSide[task.attempt.number] * (length(sides) - 1));
  std::nth_element(sides.begin(), usual, sides.end());
  for (int j = 0; j < lp.columns(); ++j) {
    if (lp.A.count(j) != 1 || lp.c[j] != 0) continue;
    const int p = lp.A.start[j];
    units[j] = std::max(1.0, lp.b[lp.A.index[p]] / lp.A.value[p] / (kHuge * std::max(*usual, 1.0)));
  }
  return units;
}

}  // namespace

Guess mehrotra_point(const StandardLp& lp, const Task& task) {
  const Vector units = column_units(lp, task);
  Projector projector(lp.A, task.context);
  projector.rescale(units);
  Vector y, x = projector.least_change(lp.b, y).cwiseQuotient(units);
  y.setZero();
  Vector s = projector.project(lp.c, y);
  x.array() += std::max(kOvershoot * highest(-x), kLeastEntry);
  s.array() += std::max(kOvershoot * highest(-s), kLeastEntry);
  const double product = kBalance * x.dot(s);
  return {(x.array() + product / s.sum()) * units.array(), y,
          (s.array() + product / x.sum()) / units.array()};
}

void add_artificial(StandardLp& lp, Vector& x, double M) {
  const Vector column = lp.b - lp.A.times(x);
  // The factor regularises rows in proportion to their entries in dense columns, so those must not be huge.
  const double unit = std::exp2(std::ilogb(std::max(largest(column), 1.0)));
  for (int i = 0; i < lp.rows(); ++i) {
    if (column[i] != 0) lp.A.push(i, column[i] / unit);
  }
  lp.A.end_column();
  append(lp.c, M / unit);
  append(x, unit);
}

void add_bounding_row(StandardLp& lp, const Vector& weights) {
  const int row = lp.rows();
  SparseMatrix A;
  A.rows = row + 1;
  A.reserve(lp.columns() + 1, lp.A.entries() + lp.columns() + 1);
  for (int j = 0; j < lp.columns(); ++j) {
    for (int p = lp.A.start[j]; p < lp.A.start[j + 1]; ++p) A.push(lp.A.index[p], lp.A.value[p]);
    if (weights[j] != 0) A.push(row, weights[j]);
    A.end_column();
  }
  A.push(row, 1);
  A.end_column();
  lp.A = std::move(A);
  append(lp.b, 0);
  append(lp.c, 0);
}

}  // namespace dikin::classical
