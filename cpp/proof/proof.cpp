#include "proof/proof.hpp"

#include <algorithm>
#include <cmath>

#include "proof/certificate.hpp"
#include "proof/curvature.hpp"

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

// The terms of xᵀQx cancel too, and an objective of zero is measured beside this share of them.
constexpr double kCancellingInCurvature = 1e-6;
// The gradient is computed again, without rounding, once its rounding adds this much to the gap, and the rest
// of the gap is at most that multiple of it.
constexpr double kNotableRounding = 1e-11, kNearRounding = 1e4;
// This share of that rounding still counts then. An objective that the last digit of Q could change by a
// hundredth belongs to a point far out along a ray.
constexpr double kLastShareOfRounding = 1e-6;

// The dual error and the gap, summed over multipliers.
struct Complementarity {
  double size_of_objective;
  double dual = 0, gap = 0;

  // A multiplier times the distance to its bound adds to the gap. One whose bound is far or infinite must be
  // zero, and what is left of it still moves the objective by its product with the value.
  void add(double multiplier, double noise, double scale, double value, double value_noise, double lower,
           double upper) {
    const double distance = std::abs(value - selected_bound(multiplier, lower, upper));
    const double amount = std::abs(multiplier), real = std::max(amount - noise, 0.0);
    if (distance * scale > size_of_objective) {
      dual = std::max(dual, amount / scale);
      gap += real * std::min(distance, std::abs(value));
    } else {
      gap += amount * std::max(distance - value_noise, kLeastDistanceShare * distance);
    }
  }
};

}  // namespace

bool bounds_cross(const Program& program) {
  const auto cross = [](const Vector& lower, const Vector& upper) {
    return (lower.array() > upper.array() || lower.array() == kInfinity || upper.array() == -kInfinity).any();
  };
  return cross(program.lower, program.upper) || cross(program.row_lower, program.row_upper);
}

Proof::Proof(const Program& program) : program_(program), sizes_(program.A), units_(program, sizes_) {}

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

double Proof::primal_error(const Vector& x) const {
  return primal_error(x, row_sums(x), units_.at(largest(x)));
}

double Proof::doubt(const Vector& x, const Sums& rows) const {
  const SparseMatrix& A = program_.A;
  const Units::AtPoint unit = units_.at(largest(x));
  Vector least = sizes_.row.cwiseMin(kLargestRowFactor);
  for (int p = 0; p < A.entries(); ++p) least[A.index[p]] = std::min(least[A.index[p]], std::abs(A.value[p]));
  double error = 0;
  for (int i = 0; i < program_.rows(); ++i) {
    const double value = rows.value[i],
                 excess = std::max(program_.row_lower[i] - value, value - program_.row_upper[i]);
    const double own_unit = std::max(unit.of_row(sizes_.row[i]), least[i] * error_unit(unit.x));
    error = std::max(error, (excess + kSumRounding / 10 * rows.size[i]) / (own_unit + std::abs(value)));
  }
  return error;
}

double Proof::primal_error(const Vector& x, const Sums& rows, const Units::AtPoint& unit) const {
  if (!x.allFinite() || !rows.size.allFinite()) return kInfinity;
  double error = 0;
  for (int i = 0; i < program_.rows(); ++i) {
    const double scale = unit.of_row(sizes_.row[i]) + std::abs(rows.value[i]) + kCancelling * rows.size[i];
    error = std::max(error, outside(rows.value[i], program_.row_lower[i], program_.row_upper[i]) / scale);
  }
  for (int j = 0; j < program_.columns(); ++j) {
    const double scale = unit.of_row(1) + std::abs(x[j]);
    error = std::max(error, outside(x[j], program_.lower[j], program_.upper[j]) / scale);
  }
  return error;
}

Residuals Proof::residuals(const Point& point, const Sums& rows) const {
  const Vector &x = point.x, &y = point.y;
  const Units::AtPoint unit = units_.at(largest(x));
  const Sums columns = column_sums(program_.A, y);
  Residuals result{.primal = primal_error(x, rows, unit)};
  if (result.primal == kInfinity || !y.allFinite() || !columns.size.allFinite()) return result;

  // A convex objective lies above its tangent, so x is optimal if it is for the LP with the gradient as its
  // cost.
  const bool is_quadratic = program_.is_quadratic();
  Sums curved = is_quadratic ? column_sums(program_.Q, x) : Sums();
  if (!curved.size.allFinite()) return result;
  const double quadratic = is_quadratic ? x.dot(curved.value) / 2 : 0;
  const Vector& gradient = is_quadratic ? curved.value += program_.c : program_.c;
  const double cost = program_.c.dot(x) + quadratic, offset = std::abs(program_.offset),
               sense = program_.sense();
  const double size = std::min(std::abs(cost), std::abs(cost + quadratic)) + offset;

  // The gap starts at what rounding can hide, which keeps out a point so far away that its digits are lost.
  // The rows round independently. A QP has no vertex to fall back on, so it needs the credit for that.
  const double in_rows = is_quadratic ? y.cwiseProduct(rows.size).norm() : y.cwiseAbs().dot(rows.size);
  Complementarity of_rows{unit.objective + size};
  of_rows.gap = kSumRounding / 10 * (gradient.cwiseAbs().dot(x.cwiseAbs()) + in_rows);
  const double dual_scale = unit.cost + kCancelling * largest(y);
  for (int i = 0; i < program_.rows(); ++i) {
    of_rows.add(sense * y[i], 0, dual_scale, rows.value[i], kSumRounding * rows.size[i],
                program_.row_lower[i], program_.row_upper[i]);
  }
  const auto with_columns = [&](const auto& reduced_cost, bool gradient_is_rounded) {
    Complementarity sum = of_rows;
    for (int j = 0; j < program_.columns(); ++j) {
      const double terms = is_quadratic ? curved.size[j] : 0, c = std::abs(gradient[j]);
      const double own_unit = unit.cost * error_unit(std::max(sizes_.column[j], c));
      sum.add(reduced_cost(j), kSumRounding * (c + (gradient_is_rounded ? terms : 0) + columns.size[j]),
              own_unit + c + kCancelling * columns.size[j] + kCancellingInGradient * terms, x[j], 0,
              program_.lower[j], program_.upper[j]);
    }
    return sum;
  };
  const Complementarity found =
      with_columns([&](int j) { return sense * (gradient[j] - columns.value[j]); }, true);
  result.dual = found.dual;

  // The gap is measured beside the objective, or a small share of its terms if they cancel. An offset that
  // cancels c·x must not loosen the objective that the user sees. If all the terms vanish, the optimum is
  // zero.
  const double linear_terms = program_.c.cwiseAbs().dot(x.cwiseAbs());
  const double curved_terms = is_quadratic ? x.cwiseAbs().dot(curved.size) : 0;
  const double floor = std::min(
      unit.objective, kCancelling * (linear_terms + in_rows) + kCancellingInCurvature * curved_terms);
  const double scale = floor + std::min(size, std::abs(cost + program_.offset) + kCancelling * size);
  const auto relative = [&](double gap, double rounding) {
    if (gap + rounding == 0) return 0.0;
    return std::min(gap / scale + rounding / (floor + std::abs(cost) + offset),
                    (gap + linear_terms + curved_terms) / unit.zero_objective);
  };
  const double rounding = kSumRounding / 10 * curved_terms;
  result.gap = relative(found.gap, rounding);
  if (rounding > kNotableRounding * scale && found.gap < kNearRounding * rounding) {
    const Vector z = sense * (program_.accurate_gradient(x) - columns.value);
    const double gap = gap_with_curvature(
        program_, x, z, [&](const Vector& moved) { return with_columns(moved, false).gap; });
    result.gap = std::min(result.gap, relative(gap, kLastShareOfRounding * rounding));
  }
  return result;
}

Residuals Proof::residuals_despite_conflict(const Point& point) const {
  Sums rows = row_sums(point.x);
  rows.value = rows.value.cwiseMax(program_.row_lower).cwiseMin(program_.row_upper);
  Residuals result = residuals(point, rows);
  result.primal = primal_error(point.x);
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
