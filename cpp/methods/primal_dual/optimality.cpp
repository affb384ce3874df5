#include "methods/primal_dual/optimality.hpp"

#include <cmath>

namespace dikin::mehrotra {
namespace {

// As in the proofs, the largest entry of x or y earns this share of its size as allowance.
constexpr double kAllowance = 1e-3;

// The rows' residual follows the steps while the gap is above this, and x has not shrunk by this factor. The
// rounding that it gathers is then near that of a new product, and far below anything that matters.
constexpr double kGapWhileFollowing = 1e-6, kShrinkingWhileFollowing = 100;

// Sums over the variables, and their largest values.
struct Measures {
  double gap, cost, bound_value;
  double x, dual, upper, upper_error;

  void operator+=(const Measures& part) {
    for (const auto sum : {&Measures::gap, &Measures::cost, &Measures::bound_value}) this->*sum += part.*sum;
    for (const auto top : {&Measures::x, &Measures::dual, &Measures::upper, &Measures::upper_error})
      this->*top = std::max(this->*top, part.*top);
  }
};

}  // namespace

Optimality::Optimality(const BoundedForm& form, const VariablePieces& pieces, KktSystem& equations,
                       double objective_unit)
    : cost_norm(largest(form.c)),
      primal(form.b.size()),
      upper(form.upper.size()),
      dual(form.c.size()),
      form_(form),
      pieces_(pieces),
      equations_(equations),
      objective_unit_(objective_unit) {}

void Optimality::curve(const Vector& x, Vector& result) const {
  result = form_.curvature.cwiseProduct(x);
  equations_.add_couplings(x, 1, result);
}

void Optimality::measure(const Variables& now) {
  measure_columns(now);
  find_primal(now);
  measure_rows();
}

void Optimality::follow(const Variables& now, double length, const Vector* rows) {
  measure_columns(now);
  followed_norm_ = std::max(followed_norm_, x_norm);
  if (rows != nullptr && errors.gap > kGapWhileFollowing &&
      followed_norm_ < kShrinkingWhileFollowing * x_norm) {
    primal -= length * *rows;
  } else {
    find_primal(now);
  }
  measure_rows();
}

void Optimality::find_primal(const Variables& now) {
  equations_.times(now.x, primal);
  primal = form_.b - primal;
  followed_norm_ = x_norm;
}

void Optimality::measure_columns(const Variables& now) {
  equations_.transpose_times(now.y, dual);
  double quadratic = 0;
  if (form_.is_quadratic()) {
    curve(now.x, curved_);
    dual -= curved_;
    quadratic = now.x.dot(curved_) / 2;
    cost_norm = largest(form_.c + curved_);
  }
  const Measures measures = pieces_.sum([&](const Piece& piece) {
    const Vector &x = now.x, &s = now.s, &z = now.z;
    Sum gap, cost, bound_value;
    Top top_x, top_dual, top_upper, upper_error;
    for_lanes(piece.upper, [&](auto j, int lane) {
      const double slack = s[piece.pair_of(j)], multiplier = z[piece.pair_of(j)], bound = form_.upper[j];
      const double residual = upper[j] = bound - x[j] - slack;
      dual[j] -= multiplier;
      gap.add(lane, slack * multiplier);
      bound_value.add(lane, -bound * multiplier);
      top_upper.add_size(lane, residual);
      upper_error.add_size(lane, residual / (1 + std::abs(bound)));
    });
    const auto add_variable = [&](Eigen::Index j, int lane, double multiplier) {
      cost.add(lane, form_.c[j] * x[j]);
      top_x.add_size(lane, x[j]);
      top_dual.add_size(lane, dual[j] = form_.c[j] - dual[j] - multiplier);
    };
    for_lanes(piece.lower, [&](auto j, int lane) {
      gap.add(lane, s[j] * z[j]);
      bound_value.add(lane, form_.lower[j] * z[j]);
      add_variable(j, lane, z[j]);
    });
    for_lanes(piece.free, [&](auto j, int lane) { add_variable(j, lane, 0); });
    return Measures{gap.value(),      cost.value(),      bound_value.value(), top_x.value(),
                    top_dual.value(), top_upper.value(), upper_error.value()};
  });
  upper_norm = measures.upper;
  dual_norm = measures.dual;
  x_norm = measures.x;
  y_norm = largest(now.y);
  mu = measures.gap / std::max(pieces_.pairs(), 1);
  primal_objective = measures.cost + quadratic + form_.offset;
  dual_objective = form_.b.dot(now.y) + measures.bound_value - quadratic + form_.offset;
  errors = {measures.upper_error, dual_norm / (1 + kAllowance * std::max(y_norm, largest(curved_))),
            measures.gap / (objective_unit_ + std::abs(primal_objective))};
}

void Optimality::measure_rows() {
  primal_norm = largest(primal);
  errors.primal = std::max(primal_norm / (1 + kAllowance * x_norm), errors.primal);
}

}  // namespace dikin::mehrotra
