#include "proof/proof.hpp"

#include <algorithm>
#include <cmath>

#include "proof/certificate.hpp"

namespace dikin {
namespace {

// Large terms that cancel earn only this share of their size as allowance, so a diverging point cannot pass.
constexpr double kCancelling = 1e-3;
// A row's rounding excuses its distance from a bound, but never this last share of it.
constexpr double kLeastDistanceShare = 0.02;

// A row that was multiplied by a factor is no more in doubt for that, up to this one.
constexpr double kLargestRowFactor = 1e4;

// Near an optimum the terms of c + Qx cancel. They earn this share of their size as allowance, which at the
// default tolerance is their rounding.
constexpr double kCancellingInGradient = 1e-7;

double outside(double value, double lower, double upper) {
  return std::max({lower - value, value - upper, 0.0});
}

}  // namespace

bool bounds_cross(const Program& program) {
  const auto cross = [](const Vector& lower, const Vector& upper) {
    return (lower.array() > upper.array() || lower.array() == kInfinity || upper.array() == -kInfinity).any();
  };
  return cross(program.lower, program.upper) || cross(program.row_lower, program.row_upper);
}

Proof::Proof(const Program& program)
    : program_(program),
      sizes_(program.A),
      cost_unit_(error_unit(std::max(largest(program.c), largest_entry(program.Q)))) {}

Proof::Sums Proof::row_sums(const Vector& x) const {
  const SparseMatrix& A = program_.A;
  Sums sums{Vector::Zero(A.rows), Vector::Zero(A.rows)};
  for (int j = 0; j < A.columns(); ++j) {
    const double value = x[j];
    if (A.is_full(j)) {
      sums.value.array() += A.values(j) * value;
      sums.size.array() += (A.values(j) * value).abs();
      continue;
    }
    for (int p = A.start[j], end = A.start[j + 1]; p < end; ++p) {
      const double term = A.value[p] * value;
      sums.value[A.index[p]] += term;
      sums.size[A.index[p]] += std::abs(term);
    }
  }
  return sums;
}

Proof::Sums Proof::column_sums(const SparseMatrix& A, const Vector& y) {
  Sums sums{Vector(A.columns()), Vector(A.columns())};
  for (int j = 0; j < A.columns(); ++j) {
    if (A.is_full(j)) {
      sums.value[j] = (A.values(j) * y.array()).sum();
      sums.size[j] = (A.values(j) * y.array()).abs().sum();
      continue;
    }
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

double Proof::doubt(const Sums& rows) const {
  const SparseMatrix& A = program_.A;
  Vector least = sizes_.row.cwiseMin(kLargestRowFactor);
  for (int p = 0; p < A.entries(); ++p) least[A.index[p]] = std::min(least[A.index[p]], std::abs(A.value[p]));
  double error = 0;
  for (int i = 0; i < program_.rows(); ++i) {
    const double value = rows.value[i],
                 excess = std::max(program_.row_lower[i] - value, value - program_.row_upper[i]);
    const double unit = std::max(error_unit(sizes_.row[i]), least[i]);
    error = std::max(error, (excess + kSumRounding / 10 * rows.size[i]) / (unit + std::abs(value)));
  }
  return error;
}

double Proof::primal_error(const Vector& x, const Sums& rows) const {
  if (!x.allFinite() || !rows.size.allFinite()) return kInfinity;
  double error = 0;
  for (int i = 0; i < program_.rows(); ++i) {
    const double scale = error_unit(sizes_.row[i]) + std::abs(rows.value[i]) + kCancelling * rows.size[i];
    error = std::max(error, outside(rows.value[i], program_.row_lower[i], program_.row_upper[i]) / scale);
  }
  for (int j = 0; j < program_.columns(); ++j) {
    error = std::max(error, outside(x[j], program_.lower[j], program_.upper[j]) / (1 + std::abs(x[j])));
  }
  return error;
}

Residuals Proof::residuals(const Point& point, const Sums& rows) const {
  const auto& [x, y] = point;
  const Sums columns = column_sums(program_.A, y);
  Residuals result{.primal = primal_error(x, rows)};
  if (result.primal == kInfinity || !y.allFinite() || !columns.size.allFinite()) return result;

  // A convex objective lies above its tangent, so x is optimal if it is for the LP with the gradient as its
  // cost.
  const bool is_quadratic = program_.is_quadratic();
  Sums curved = is_quadratic ? column_sums(program_.Q, x) : Sums();
  if (!curved.size.allFinite()) return result;
  const double quadratic = is_quadratic ? x.dot(curved.value) / 2 : 0;
  const Vector& gradient = is_quadratic ? curved.value += program_.c : program_.c;
  const double cost = program_.c.dot(x) + quadratic,
               size = cost_unit_ + std::min(std::abs(cost), std::abs(cost + quadratic)) +
                      std::abs(program_.offset);
  // The gap starts at what rounding can hide, which keeps out a point so far away that its digits are lost.
  // The rows round independently. A QP has no vertex to fall back on, so it needs the credit for that.
  const double in_rows = is_quadratic ? y.cwiseProduct(rows.size).norm() : y.cwiseAbs().dot(rows.size);
  double dual = 0, gap = kSumRounding / 10 * (gradient.cwiseAbs().dot(x.cwiseAbs()) + in_rows);
  // A multiplier times the distance to its bound adds to the gap. One whose bound is far or infinite must be
  // zero, and what is left of it still moves the objective by its product with the value.
  const auto add = [&](double multiplier, double noise, double scale, double value, double value_noise,
                       double lower, double upper) {
    const double distance = std::abs(value - selected_bound(multiplier, lower, upper));
    const double amount = std::abs(multiplier), real = std::max(amount - noise, 0.0);
    if (distance * scale > size) {
      dual = std::max(dual, amount / scale);
      gap += real * std::min(distance, std::abs(value));
    } else {
      gap += amount * std::max(distance - value_noise, kLeastDistanceShare * distance);
    }
  };
  const double sense = program_.sense(), dual_scale = cost_unit_ + kCancelling * largest(y);
  for (int i = 0; i < program_.rows(); ++i) {
    add(sense * y[i], 0, dual_scale, rows.value[i], kSumRounding * rows.size[i], program_.row_lower[i],
        program_.row_upper[i]);
  }
  for (int j = 0; j < program_.columns(); ++j) {
    const double terms = is_quadratic ? curved.size[j] : 0;
    const double c = gradient[j], own_unit = cost_unit_ * error_unit(std::max(sizes_.column[j], std::abs(c)));
    add(sense * (c - columns.value[j]), kSumRounding * (std::abs(c) + terms + columns.size[j]),
        own_unit + std::abs(c) + kCancelling * columns.size[j] + kCancellingInGradient * terms, x[j], 0,
        program_.lower[j], program_.upper[j]);
  }
  result.dual = dual;
  // An offset that cancels c·x must not loosen the objective that the user sees.
  result.gap = gap / std::min(size, cost_unit_ + std::abs(cost + program_.offset) + kCancelling * size);
  if (is_quadratic) {
    const double rounding = kSumRounding / 10 * x.cwiseAbs().dot(curved.size);
    result.gap += rounding / (cost_unit_ + std::abs(cost) + std::abs(program_.offset));
  }
  return result;
}

double Proof::farkas_error(const Vector& y) const {
  Watch unlimited;
  return CertificateTest::of_farkas_vectors(program_).error(y, unlimited);
}

double Proof::ray_error(const Vector& ray) const {
  Watch unlimited;
  return CertificateTest::of_rays(program_).error(ray, unlimited);
}

}  // namespace dikin
