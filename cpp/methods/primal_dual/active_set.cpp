#include "methods/primal_dual/active_set.hpp"

#include <algorithm>
#include <cmath>

namespace dikin::mehrotra {
namespace {

// The proximal weight of a variable that is not held, and the D of one that is, in the point's own units.
// Smaller ones would need fewer steps, but the factor would lose more of its digits.
constexpr double kProximalWeight = 1e-8, kHeldWeight = 1e-10;
// A Q that is indefinite by rounding breaks the factor. Its diagonal then grows by these shares in turn.
constexpr double kAddedCurvatures[] = {0, 1e-7, 1e-5, 1e-3};
// The steps for one guess end at this relative error, after so many, or when one fails to halve the error.
constexpr double kSolved = 2e-15;
constexpr int kMostProximalSteps = 8;
// Each step is refined until this share of the error is left.
constexpr double kRefinedShare = 1e-3;
// A violation counts if it is this many times the error, and above rounding.
constexpr double kClearViolation = 100, kRoundingOfPoint = 1e-13;
// A wrong guess can send the point far away, across many bounds that are not to blame. So only the violations
// that began within this factor of the first are corrected.
constexpr double kAmongFirst = 100;

}  // namespace

ActiveSet::ActiveSet(const BoundedForm& form, NormalEquations& equations, Watch& watch)
    : form_(form), equations_(equations), watch_(watch), refinement_(equations, watch) {
  for (Vector* v : {&d_, &z_, &residual_.dual}) v->resize(form.c.size());
  curved_.setZero(form.c.size());
  residual_.primal.resize(form.b.size());
}

bool ActiveSet::solve(ActivePoint& point, int most_guesses) {
  start_x_ = point.x;
  start_y_ = point.y;
  find_reduced_costs(point);
  start_z_ = z_;
  unit_.primal = std::max(largest(point.x), largest(form_.b));
  unit_.dual = largest(form_.c);
  if (form_.is_quadratic())
    unit_.dual = std::max({unit_.dual, largest(curved_), largest(form_.curvature.cwiseProduct(point.x))});
  for (double* unit : {&unit_.primal, &unit_.dual}) *unit = *unit > 0 ? *unit : 1;

  for (guesses_ = 1;; ++guesses_) {
    solve_guess(point);
    if (corrections_.empty()) break;
    if (guesses_ >= most_guesses) return false;
    const double first = std::ranges::min(corrections_, {}, &Correction::share).share;
    for (const auto& [j, held, share] : corrections_) {
      if (share <= kAmongFirst * first || share == 0) point.held[j] = held;
    }
    point.x = start_x_;
    point.y = start_y_;
  }
  snap_to_bounds(point);
  return point.x.allFinite() && point.y.allFinite();
}

void ActiveSet::factor(const std::vector<Held>& held) {
  factored_.clear();  // in case the time runs out
  const double stiffness = unit_.dual / unit_.primal;
  for (const double added : kAddedCurvatures) {
    for (int j = 0; j < length(held); ++j) {
      const double curvature = form_.is_quadratic() ? (1 + added) * form_.curvature[j] : 0;
      d_[j] = held[j] == Held::no ? 1 / (curvature + kProximalWeight * stiffness)
                                  : kHeldWeight / (curvature + stiffness);
    }
    if (equations_.factor(d_) || !form_.is_quadratic()) break;
  }
  factored_ = held;
}

void ActiveSet::find_reduced_costs(const ActivePoint& point) {
  if (form_.is_quadratic()) {
    curved_ = form_.curvature.cwiseProduct(point.x);
    equations_.add_couplings(point.x, 1, curved_);
  }
  equations_.transpose_times(point.y, z_);
  z_ = form_.c + curved_ - z_;
}

// Sets the residual of the conditions, and returns its relative size.
double ActiveSet::measure(const ActivePoint& point) {
  find_reduced_costs(point);
  for (int j = 0; j < length(point.held); ++j) residual_.dual[j] = point.held[j] == Held::no ? z_[j] : 0;
  equations_.times(point.x, residual_.primal);
  residual_.primal = form_.b - residual_.primal;
  return std::max(largest(residual_.primal) / unit_.primal,
                  largest(residual_.dual) / std::max(unit_.dual, largest(start_y_)));
}

// Takes proximal steps until the conditions hold, or the point clearly contradicts the guess.
void ActiveSet::solve_guess(ActivePoint& point) {
  for (int j = 0; j < length(point.held); ++j) {
    if (point.held[j] != Held::no) point.x[j] = point.held[j] == Held::at_lower ? lower(j) : upper(j);
  }
  double error = measure(point);
  for (int step = 0; step < kMostProximalSteps && error > kSolved; ++step) {
    watch_.check();
    if (factored_ != point.held) factor(point.held);
    const double allowed = std::max(kRefinedShare * error, kSolved / 2);
    refinement_.solve(d_, {allowed * unit_.primal, allowed * unit_.dual}, residual_, x_change_, y_change_);
    for (int j = 0; j < length(point.held); ++j) point.x[j] += point.held[j] == Held::no ? x_change_[j] : 0;
    point.y += y_change_;
    const double before = std::exchange(error, measure(point));
    find_corrections(point, kClearViolation * error);
    if (!corrections_.empty()) return;
    if (step > 0 && !(error < before / 2)) break;
  }
  find_corrections(point, 0);
}

void ActiveSet::find_corrections(const ActivePoint& point, double error) {
  corrections_.clear();
  const double allowed = std::max(error, kRoundingOfPoint);
  const auto check = [&](int j, Held held, double before, double now, double unit) {
    if (now < -allowed * unit) corrections_.push_back({j, held, before > 0 ? before / (before - now) : 0});
  };
  for (int j = 0; j < form_.lower.size(); ++j) {
    if (point.held[j] == Held::no) {
      check(j, Held::at_lower, start_x_[j] - lower(j), point.x[j] - lower(j), unit_.primal);
      check(j, Held::at_upper, upper(j) - start_x_[j], upper(j) - point.x[j], unit_.primal);
    } else {
      const double sign = point.held[j] == Held::at_lower ? 1 : -1;
      check(j, Held::no, sign * start_z_[j], sign * z_[j], unit_.dual);
    }
  }
}

// A bound that is active with a multiplier of zero need not be held, and is then met only up to rounding.
void ActiveSet::snap_to_bounds(ActivePoint& point) const {
  for (int j = 0; j < form_.lower.size(); ++j) {
    const double rounding = kSolved * unit_.primal;
    if (point.x[j] - lower(j) <= rounding) point.x[j] = lower(j);
    if (upper(j) - point.x[j] <= rounding) point.x[j] = upper(j);
  }
}

}  // namespace dikin::mehrotra
