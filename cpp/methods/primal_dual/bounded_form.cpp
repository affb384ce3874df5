#include "methods/primal_dual/bounded_form.hpp"

#include <array>
#include <cmath>

#include "linalg/sparse/runs.hpp"
#include "support/large_arrays.hpp"

namespace dikin {

BoundedForm::BoundedForm(const Program& program)
    : b(Vector::Zero(program.rows())), offset(program.offset), program_(program) {
  const SparseMatrix& given = program.A;
  const int m = program.rows(), n = program.columns();
  const auto bounds = [&](int k) {
    return k < n ? std::pair(program.lower[k], program.upper[k])
                 : std::pair(program.row_lower[k - n], program.row_upper[k - n]);
  };
  const auto entries = [&](int k) { return k < n ? given.count(k) : 1; };
  const auto infinite_bounds = [&](int k) {
    return std::isinf(bounds(k).first) + std::isinf(bounds(k).second);
  };
  std::array<int, 3> with_infinite{};
  origin_.reserve(n + m);
  for (int k = 0; k < n + m; ++k) {
    const auto [low, high] = bounds(k);
    if (low != high) {
      origin_.push_back(k);
      ++with_infinite[infinite_bounds(k)];
    } else if (k >= n) {
      b[k - n] += low;
    } else {
      offset += program.c[k] * low;
      for (int p = given.start[k]; p < given.start[k + 1]; ++p) b[given.index[p]] -= given.value[p] * low;
    }
  }
  // The processor predicts the loops over columns of one length.
  sort_in_windows(origin_, n + m, entries);
  const int count = length(origin_);
  if (std::ranges::max(with_infinite) < count) sort_by_key(origin_, infinite_bounds);

  upper.resize(with_infinite[0]);
  lower.resize(count - with_infinite[2]);
  c.resize(count);
  sign_.resize(count);
  place_.assign(n, -1);
  A.rows = m;
  A.start.resize(count + 1);
  for (int j = 0; j < count; ++j) A.start[j + 1] = A.start[j] + entries(origin_[j]);
  resize_large(A.index, A.entries());
  resize_large(A.value, A.entries());
  for (int j = 0, q = 0; j < count; ++j) {
    const int k = origin_[j];
    const auto [low, high] = bounds(k);
    const double sign = sign_[j] = std::abs(high) < std::abs(low) ? -1 : 1;
    if (j < lower.size()) lower[j] = sign > 0 ? low : -high;
    if (j < upper.size()) upper[j] = sign > 0 ? high : -low;
    c[j] = k < n ? sign * program.c[k] : 0;
    if (k >= n) {
      A.index[q] = k - n;
      A.value[q++] = -sign;
      continue;
    }
    place_[k] = j;
    for (int p = given.start[k], end = given.start[k + 1]; p < end; ++p, ++q) {
      A.index[q] = given.index[p];
      A.value[q] = sign * given.value[p];
    }
  }
  if (program.is_quadratic()) take_quadratic();
}

void BoundedForm::take_quadratic() {
  const SparseMatrix& Q = program_.Q;
  const int n = program_.columns(), count = length(origin_);
  const Vector fixed = (program_.lower.array() == program_.upper.array()).select(program_.lower, 0);
  for (int k = 0; k < n; ++k) offset += fixed[k] == 0 ? 0 : fixed[k] * Q.column_dot(k, fixed) / 2;
  curvature.setZero(count);
  couplings.rows = count;
  couplings.reserve(count, Q.entries());
  for (int j = 0; j < count; couplings.end_column(), ++j) {
    if (origin_[j] >= n) continue;
    for (int p = Q.start[origin_[j]]; p < Q.start[origin_[j] + 1]; ++p) {
      const int i = place_[Q.index[p]];
      if (i < 0) {
        c[j] += sign_[j] * Q.value[p] * fixed[Q.index[p]];
      } else if (i == j) {
        curvature[j] = std::max(Q.value[p], 0.0);  // less is rounding
      } else {
        couplings.push(i, sign_[i] * sign_[j] * Q.value[p]);
      }
    }
  }
}

Vector BoundedForm::from_lp(const Vector& x) const {
  const Vector activity = program_.A.times(x);
  Vector result(sign_.size());
  for (int j = 0; j < length(origin_); ++j) {
    result[j] = sign_[j] *
                (origin_[j] < program_.columns() ? x[origin_[j]] : activity[origin_[j] - program_.columns()]);
  }
  return result;
}

Vector BoundedForm::point_to_lp(const Vector& x) const {
  return Vector::NullaryExpr(program_.columns(), [&](Eigen::Index k) {
    return std::min(std::max(column_value(x, k), program_.lower[k]), program_.upper[k]);
  });
}

Vector BoundedForm::direction_to_lp(const Vector& x) const {
  return Vector::NullaryExpr(program_.columns(), [&](Eigen::Index k) { return column_value(x, k); });
}

}  // namespace dikin
