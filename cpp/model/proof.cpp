#include "model/proof.hpp"

#include <algorithm>
#include <cmath>

namespace dikin {
namespace {

// Large terms that cancel earn only this share of their size as allowance, so a diverging point cannot pass.
constexpr double kCancelling = 1e-3;
// A sum's rounding error, relative to the sizes of its terms.
constexpr double kRounding = 1e-15;
// A row's rounding excuses its distance from a bound, but never this last share of it.
constexpr double kLeastDistanceShare = 0.02;
// A certificate's value must be this share of its terms, which is far beyond what rounding the data can
// cause.
constexpr double kSignificant = 1e-11;
// A certificate must be exact for a matrix whose entries each differ from A's by this share, whatever `tol`.
// A test of norms alone would let it ignore a small coefficient.
constexpr double kBackwardError = 1e-10;

double outside(double value, double lower, double upper) {
  return std::max({lower - value, value - upper, 0.0});
}

// The bound that a multiplier's sign refers to.
double selected(double multiplier, double lower, double upper) { return multiplier > 0 ? lower : upper; }

// How far a direction leaves the cone of the bounds.
double escape(double direction, double lower, double upper) {
  return std::isfinite(selected(-direction, lower, upper)) ? std::abs(direction) : 0.0;
}

// Errors are absolute for small values. For data that is small throughout, that unit shrinks with it.
double unit(double size) { return size > 0 ? std::min(size, 1.0) : 1.0; }

}  // namespace

bool bounds_cross(const Lp& lp) {
  const auto cross = [](const Vector& lower, const Vector& upper) {
    return (lower.array() > upper.array() || lower.array() == kInfinity || upper.array() == -kInfinity).any();
  };
  return cross(lp.lower, lp.upper) || cross(lp.row_lower, lp.row_upper);
}

Proof::Proof(const Lp& lp)
    : lp_(lp),
      row_size_(Vector::Zero(lp.rows())),
      column_size_(lp.columns()),
      cost_unit_(unit(largest(lp.c))) {
  const SparseMatrix& A = lp.A;
  for (int j = 0; j < A.columns(); ++j) {
    double size = 0;
    for (int p = A.start[j]; p < A.start[j + 1]; ++p) {
      size = std::max(size, std::abs(A.value[p]));
      row_size_[A.index[p]] = std::max(row_size_[A.index[p]], std::abs(A.value[p]));
    }
    column_size_[j] = size > 0 ? size : 1.0;
  }
  for (double& size : row_size_) size = size > 0 ? size : 1.0;
}

Proof::Sums Proof::row_sums(const Vector& x) const {
  const SparseMatrix& A = lp_.A;
  Sums sums{Vector::Zero(A.rows), Vector::Zero(A.rows)};
  for (int j = 0; j < A.columns(); ++j) {
    for (int p = A.start[j]; p < A.start[j + 1]; ++p) {
      const double term = A.value[p] * x[j];
      sums.value[A.index[p]] += term;
      sums.size[A.index[p]] += std::abs(term);
    }
  }
  return sums;
}

Proof::Sums Proof::column_sums(const Vector& y) const {
  const SparseMatrix& A = lp_.A;
  Sums sums{Vector(A.columns()), Vector(A.columns())};
  for (int j = 0; j < A.columns(); ++j) {
    double value = 0, size = 0;
    for (int p = A.start[j]; p < A.start[j + 1]; ++p) {
      const double term = A.value[p] * y[A.index[p]];
      value += term;
      size += std::abs(term);
    }
    sums.value[j] = value;
    sums.size[j] = size;
  }
  return sums;
}

double Proof::primal_error(const Vector& x) const { return primal_error(x, row_sums(x)); }

double Proof::doubt(const Vector& x) const {
  const Sums rows = row_sums(x);
  double error = 0;
  for (int i = 0; i < lp_.rows(); ++i) {
    const double value = rows.value[i], excess = std::max(lp_.row_lower[i] - value, value - lp_.row_upper[i]);
    error =
        std::max(error, (excess + kRounding / 10 * rows.size[i]) / (unit(row_size_[i]) + std::abs(value)));
  }
  return error;
}

double Proof::primal_error(const Vector& x, const Sums& rows) const {
  if (!x.allFinite() || !rows.size.allFinite()) return kInfinity;
  double error = 0;
  for (int i = 0; i < lp_.rows(); ++i) {
    const double scale = unit(row_size_[i]) + std::abs(rows.value[i]) + kCancelling * rows.size[i];
    error = std::max(error, outside(rows.value[i], lp_.row_lower[i], lp_.row_upper[i]) / scale);
  }
  for (int j = 0; j < lp_.columns(); ++j) {
    error = std::max(error, outside(x[j], lp_.lower[j], lp_.upper[j]) / (1 + std::abs(x[j])));
  }
  return error;
}

Residuals Proof::residuals(const Point& point) const {
  const auto& [x, y] = point;
  const Sums rows = row_sums(x), columns = column_sums(y);
  Residuals result{.primal = primal_error(x, rows)};
  if (result.primal == kInfinity || !y.allFinite() || !columns.size.allFinite()) return result;

  const double cost = lp_.c.dot(x), size = cost_unit_ + std::abs(cost) + std::abs(lp_.offset);
  // The gap starts at what rounding can hide, which keeps out a point so far away that its digits are lost.
  double dual = 0, gap = kRounding / 10 * (lp_.c.cwiseAbs().dot(x.cwiseAbs()) + y.cwiseAbs().dot(rows.size));
  // A multiplier times the distance to its bound adds to the gap. One whose bound is far or infinite must be
  // zero, and what is left of it still moves the objective by its product with the value.
  const auto add = [&](double multiplier, double noise, double scale, double value, double value_noise,
                       double lower, double upper) {
    const double distance = std::abs(value - selected(multiplier, lower, upper));
    const double amount = std::abs(multiplier), real = std::max(amount - noise, 0.0);
    if (distance * scale > size) {
      dual = std::max(dual, amount / scale);
      gap += real * std::min(distance, std::abs(value));
    } else {
      gap += amount * std::max(distance - value_noise, kLeastDistanceShare * distance);
    }
  };
  const double sense = lp_.sense(), dual_scale = cost_unit_ + kCancelling * largest(y);
  for (int i = 0; i < lp_.rows(); ++i) {
    add(sense * y[i], 0, dual_scale, rows.value[i], kRounding * rows.size[i], lp_.row_lower[i],
        lp_.row_upper[i]);
  }
  for (int j = 0; j < lp_.columns(); ++j) {
    const double c = lp_.c[j], own_unit = cost_unit_ * unit(std::max(column_size_[j], std::abs(c)));
    add(sense * (c - columns.value[j]), kRounding * (std::abs(c) + columns.size[j]),
        own_unit + std::abs(c) + kCancelling * columns.size[j], x[j], 0, lp_.lower[j], lp_.upper[j]);
  }
  result.dual = dual;
  // An offset that cancels c·x must not loosen the objective that the user sees.
  result.gap = gap / std::min(size, cost_unit_ + std::abs(cost + lp_.offset) + kCancelling * size);
  return result;
}

double Proof::farkas_error(const Vector& y) const {
  const Sums columns = column_sums(y);
  if (!y.allFinite() || !columns.size.allFinite()) return kInfinity;
  double value = 0, terms = 0, stray = 0, relative_stray = 0;
  for (int i = 0; i < lp_.rows(); ++i) {
    if (y[i] == 0) continue;
    const double bound = selected(y[i], lp_.row_lower[i], lp_.row_upper[i]);
    if (!std::isfinite(bound)) return kInfinity;
    value += y[i] * bound;
    terms += std::abs(y[i]) * (std::abs(bound) + unit(row_size_[i]));
  }
  for (int j = 0; j < lp_.columns(); ++j) {
    const double z = -columns.value[j], bound = selected(z, lp_.lower[j], lp_.upper[j]);
    if (std::isfinite(bound)) {
      value += z * bound;
      terms += (std::abs(z) + kRounding / kSignificant * columns.size[j]) * std::abs(bound);
    } else {
      if (std::abs(z) > kBackwardError * columns.size[j]) return kInfinity;
      stray = std::max(stray, std::abs(z));
      relative_stray = std::max(relative_stray, std::abs(z) / column_size_[j]);
    }
  }
  if (!(value > kSignificant * terms)) return kInfinity;
  return std::max(stray / value, relative_stray / largest(y));
}

double Proof::ray_error(const Vector& ray) const {
  const Sums rows = row_sums(ray);
  if (!ray.allFinite() || !rows.size.allFinite()) return kInfinity;
  const double gain = -lp_.sense() * lp_.c.dot(ray);
  double terms = 0, stray = 0, relative_stray = 0;
  for (int j = 0; j < lp_.columns(); ++j) {
    if (escape(ray[j], lp_.lower[j], lp_.upper[j]) > 0) return kInfinity;
    terms += std::abs(ray[j]) * (std::abs(lp_.c[j]) + cost_unit_ * unit(column_size_[j]));
  }
  if (!(gain > kSignificant * terms)) return kInfinity;
  for (int i = 0; i < lp_.rows(); ++i) {
    const double leaves = escape(rows.value[i], lp_.row_lower[i], lp_.row_upper[i]);
    if (leaves > kBackwardError * rows.size[i]) return kInfinity;
    stray = std::max(stray, leaves);
    relative_stray = std::max(relative_stray, leaves / row_size_[i]);
  }
  return std::max(stray / gain, relative_stray / largest(ray));
}

}  // namespace dikin
