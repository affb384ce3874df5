// Each finite bound has a slack s > 0 and a multiplier z > 0. The lower bounds come first in both, with
// s = x − lower, and then the upper ones, with s = upper − x. Writing E for the matrix of ±1 that maps x to
// these slacks, a step is Newton's on
//
//   A x = b,    Aᵀy + Eᵀz = c,    s z = μ,
//
// which the normal equations solve with D⁻¹ = Eᵀ (z / s) E.
#include "methods/primal_dual.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/normal_equations.hpp"
#include "methods/bounded_form.hpp"
#include "support/tune.hpp"

namespace dikin {
namespace {

struct Variables {
  Vector x, y, s, z;
};

// The longest steps along a direction that keep s and z nonnegative.
struct Lengths {
  double primal = 0, dual = 0;

  Lengths capped() const { return {std::min(primal, 1.0), std::min(dual, 1.0)}; }
};

struct Direction : Variables {
  Vector target;  // the change in s z that it was solved for
  Vector g;       // the right-hand side that this gave the normal equations
  double error = 0;  // what refinement left of the residual of A Δx
  Lengths room;
};

class PrimalDual final : public Method {
 public:
  PrimalDual(const Attempt& attempt, const Vector* x0)
      : form_(attempt.lp),
        equations_(form_.A, attempt.context),
        x0_(x0),
        tol_(attempt.tol),
        objective_unit_(std::abs(attempt.objective_scale)),
        caution_(attempt.caution),
        n_(form_.A.columns()),
        lowers_(length(form_.lower)),
        uppers_(length(form_.upper)),
        pairs_(lowers_ + uppers_),
        primal_residual_(form_.A.rows),
        dual_residual_(n_),
        d_(n_) {
    for (Variables* v : std::initializer_list<Variables*>{&now_, &step_, &trial_}) {
      *v = {Vector::Zero(n_), Vector::Zero(form_.A.rows), Vector::Zero(pairs_), Vector::Zero(pairs_)};
    }
    correctors_ =
        std::clamp(static_cast<int>(TUNE(k0, 1) + TUNE(k1, 1) * std::log2(equations_.factor_cost() / 2)),
                   (int)TUNE(kmin, 1), (int)TUNE(kmax, 6));
    form_.A = {};  // the normal equations hold all that is needed of it
  }

  void start() override;
  bool step() override;

  Point point() const override { return {form_.point_to_lp(now_.x), now_.y}; }
  Residuals errors() const override { return errors_; }

  std::vector<Vector> farkas_guesses() const override {
    if (!diverges() || errors_.primal < kFeasible) return {};
    return {step_.y, now_.y};
  }

  std::vector<Vector> ray_guesses() const override {
    if (!diverges() || errors_.dual < kFeasible) return {};
    return {form_.direction_to_lp(step_.x), form_.direction_to_lp(now_.x)};
  }

  void describe(Iterate& iterate) const override {
    iterate.step = taken_.primal;
    iterate.duality_gap = std::abs(primal_objective_ - dual_objective_) / objective_unit_;
    iterate.barrier = mu_ / objective_unit_;
  }

 private:
  static constexpr double kFeasible = 1e-14;

  // Only a lack of feasibility lets the dual objective pass the primal one.
  bool diverges() const { return dual_objective_ > primal_objective_ && iteration_ > 0; }

  void estimate_start();
  void move_inside();
  void measure();
  bool progresses();
  void factor();
  void adjust_ceiling(double error);
  void find_direction(Direction& direction);
  void complete(Direction& direction) const;
  void refine(Direction& direction);
  double mu_after(const Direction& direction, Lengths lengths) const;
  bool improve_centrality(double mu);
  Lengths step_lengths() const;
  void move(Lengths lengths);

  BoundedForm form_;
  NormalEquations equations_;
  const Vector* x0_;
  double tol_, objective_unit_;
  int caution_, n_, lowers_, uppers_, pairs_, correctors_ = 0;

  Variables now_;
  Direction step_, trial_;
  Vector primal_residual_, dual_residual_, upper_residual_, d_, over_s_, over_z_;
  double mu_ = 0, primal_objective_ = 0, dual_objective_ = 0, primal_size_ = 1, dual_size_ = 1, accuracy_ = 0;
  double ceiling_ = 1e30;  // on D
  Residuals errors_, best_errors_;
  Lengths taken_;
  int iteration_ = 0, last_progress_ = 0;
  bool needs_refinement_ = false;
};

void PrimalDual::start() {
  estimate_start();
  move_inside();
  primal_size_ = 1;
  dual_size_ = 1;
  measure();
}

// The points nearest to the bounds that satisfy A x = b and Aᵀy + Eᵀz = c.
void PrimalDual::estimate_start() {
  auto& [x, y, s, z] = now_;
  const double kFar = TUNE(far, 1e5);
  d_.setOnes();
  if (TUNE(boxd, 0.1) > 0)
    d_.head(uppers_) = ((form_.upper - form_.lower.head(uppers_)) * TUNE(boxd, 0.1))
                           .cwiseMin(1)
                           .cwiseMax(TUNE(boxmin, 0.1))
                           .cwiseAbs2();
  d_.tail(n_ - lowers_).setConstant(TUNE(freed, 1));
  equations_.factor(d_);
  trial_.g.setZero(n_);
  if (x0_ != nullptr) {
    x = form_.from_lp(*x0_);
  } else {
    x.head(lowers_) = (form_.lower.array() < -kFar).select(0, form_.lower);
    equations_.times(x, primal_residual_);
    primal_residual_ = form_.b - primal_residual_;
    equations_.solve(trial_.g, primal_residual_, trial_.x, trial_.y);
    x += trial_.x;
  }
  s << x.head(lowers_) - form_.lower, form_.upper - x.head(uppers_);

  primal_residual_.setZero();
  equations_.solve(form_.c, primal_residual_, trial_.x, y);
  trial_.x.array() /= d_.array();
  z << -trial_.x.head(lowers_), Vector::Zero(uppers_);
  z.tail(uppers_) = (-z.head(uppers_)).cwiseMax(0);
  z.head(uppers_) = z.head(uppers_).cwiseMax(0);
}

// Mehrotra's shifts: enough to make s and z positive, and then enough to balance their products.
void PrimalDual::move_inside() {
  if (pairs_ == 0) return;
  auto& [x, y, s, z] = now_;
  const double kLeast = TUNE(least, 1e-2);
  double primal_shift = x0_ != nullptr ? 0 : std::max(-TUNE(sh, 1.2) * s.minCoeff(), kLeast);
  double dual_shift = std::max(-TUNE(sh, 1.2) * z.minCoeff(), kLeast);
  // A bound that is there only for form's sake must not set the scale for the others.
  const double far = TUNE(far2, 1e3) * (1 + largest(x) + primal_shift);
  const auto near = (s.array() < far).cast<double>();
  const double product = (near * (s.array() + primal_shift) * (z.array() + dual_shift)).sum();
  if (product > 0) {
    const double primal_sum = (near * (s.array() + primal_shift)).sum(),
                 dual_sum = (near * (z.array() + dual_shift)).sum();
    if (x0_ == nullptr) primal_shift += product / dual_sum * TUNE(ps, 0.15);
    dual_shift += product / primal_sum * TUNE(ds, 0.3);
  }
  primal_shift *= TUNE(pm, 1);
  dual_shift *= TUNE(dm, 1);
  if (x0_ == nullptr && caution_ % 2 == 1) {
    primal_shift *= 100;
    dual_shift *= 100;
  }
  s.array() += primal_shift;
  z = (z.array() + dual_shift) * (far / s.array()).min(1.0);
  if (x0_ == nullptr) x.head(lowers_).array() += primal_shift;
}

void PrimalDual::measure() {
  const auto& [x, y, s, z] = now_;
  equations_.times(x, primal_residual_);
  primal_residual_ = form_.b - primal_residual_;
  upper_residual_ = form_.upper - x.head(uppers_) - s.tail(uppers_);
  equations_.transpose_times(y, dual_residual_);
  dual_residual_ = form_.c - dual_residual_;
  dual_residual_.head(lowers_) -= z.head(lowers_);
  dual_residual_.head(uppers_) += z.tail(uppers_);

  const double gap = s.dot(z);
  mu_ = gap / std::max(pairs_, 1);
  primal_objective_ = form_.c.dot(x) + form_.offset;
  dual_objective_ =
      form_.b.dot(y) + form_.lower.dot(z.head(lowers_)) - form_.upper.dot(z.tail(uppers_)) + form_.offset;
  const double upper_error =
      uppers_ == 0 ? 0 : (upper_residual_.array().abs() / (1 + form_.upper.array().abs())).maxCoeff();
  errors_ = {std::max(largest(primal_residual_) / (1 + 1e-3 * largest(x)), upper_error),
             largest(dual_residual_) / (1 + 1e-3 * largest(y)),
             gap / (objective_unit_ + std::abs(primal_objective_))};
  if (TUNE(log, 0) > 1)
    fprintf(stderr, "%3d p %.9e d %.9e rp %.1e rd %.1e gap %.1e mu %.1e a %.3f %.3f x %.1e y %.1e\n",
            iteration_, primal_objective_ / objective_unit_, dual_objective_ / objective_unit_,
            largest(primal_residual_), largest(dual_residual_), errors_.gap, mu_, taken_.primal, taken_.dual,
            largest(x), largest(y));
}

// Progress is a clear fall in any error that still matters.
bool PrimalDual::progresses() {
  const Residuals now{largest(primal_residual_) + largest(upper_residual_), largest(dual_residual_), mu_};
  for (const auto part : {&Residuals::primal, &Residuals::dual, &Residuals::gap}) {
    if (!(now.*part < 0.7 * best_errors_.*part) || errors_.*part < 1e-7 * std::min(tol_, 1e-8)) continue;
    best_errors_.*part = now.*part;
    last_progress_ = iteration_;
  }
  return iteration_ - last_progress_ < TUNE(patience, 10) * (1 + caution_) &&
         std::isfinite(errors_.worst()) && mu_ < 1e100 && iteration_ < 500;
}

bool PrimalDual::step() {
  if (!progresses()) return false;
  const auto& [x, y, s, z] = now_;
  factor();

  trial_.target = -s.cwiseProduct(z);
  find_direction(trial_);
  const double ratio = mu_ > 0 ? std::min(mu_after(trial_, trial_.room.capped()) / mu_, 1.0) : 0;
  const double mu = std::max(std::pow(ratio, TUNE(pow, 3)), TUNE(sigmin, 1e-6)) * mu_;

  const Lengths affine = trial_.room.capped();
  const double weight = std::min(1.0, TUNE(wt, 3) * std::min(affine.primal, affine.dual));
  step_.target = mu + trial_.target.array() - weight * trial_.s.array() * trial_.z.array();
  find_direction(step_);
  for (int k = 0; k < correctors_ && improve_centrality(mu);) ++k;
  if (!needs_refinement_) refine(step_);
  adjust_ceiling(step_.error);
  if (!std::isfinite(step_.x.sum() + step_.y.sum() + step_.z.sum())) return false;

  move(step_lengths());
  ++iteration_;
  measure();
  return true;
}

void PrimalDual::factor() {
  const auto& [x, y, s, z] = now_;
  over_s_ = s.cwiseInverse();
  over_z_ = z.cwiseInverse();
  // A proximal term bounds D. It is that of a distant bound, so it fades with μ. Free variables have no
  // other.
  const double mu = pairs_ > 0 ? mu_ : 1e-8;
  d_.head(lowers_) = z.head(lowers_).cwiseProduct(over_s_.head(lowers_));
  d_.head(uppers_) += z.tail(uppers_).cwiseProduct(over_s_.tail(uppers_));
  d_.tail(n_ - lowers_).setZero();
  const double pull = (caution_ == 1 ? 100 : caution_ == 2 ? 0.01 : 1) * TUNE(free, 1e-4) * mu;
  d_ = d_.array().max((pull / (TUNE(freex, 1) + x.array().square())).min(TUNE(freemax, 1e-4)).max(1 / ceiling_)).inverse();
  equations_.factor(d_);
  accuracy_ =
      std::max(TUNE(acc, 0.05) * largest(primal_residual_), TUNE(acc2, 0.01) * std::min(tol_, errors_.gap));
  accuracy_ = std::max(accuracy_, 1e-16 * largest(x));
}

void PrimalDual::adjust_ceiling(double error) {
  const double harmless = std::max({TUNE(c1, 0.1) * std::max(tol_, 1e-12), TUNE(c2, 0.5) * largest(primal_residual_), 10 * accuracy_ * TUNE(c5, 0), 1e-15 * largest(now_.x)});
  if (error > harmless && errors_.gap < TUNE(c3, 1e-4) && errors_.dual < error * TUNE(c6, 1)) {
    ceiling_ = std::max(largest(d_) / std::clamp(TUNE(c7, 10) * error / harmless, TUNE(c8, 100), 1e4), TUNE(c4, 1e6));
  } else if (errors_.dual > std::max({error, errors_.primal, errors_.gap})) {
    ceiling_ = std::min(10 * ceiling_, 1e30);
  }
  if (TUNE(log, 0) > 1 && ceiling_ < 1e30) fprintf(stderr, "    ceiling %.1e\n", ceiling_);
}

void PrimalDual::find_direction(Direction& direction) {
  Vector& g = direction.g;
  const Vector& target = direction.target;
  g.resize(n_);
  g.head(lowers_) = dual_residual_.head(lowers_) - target.head(lowers_).cwiseProduct(over_s_.head(lowers_));
  g.tail(n_ - lowers_) = dual_residual_.tail(n_ - lowers_);
  g.head(uppers_) += (target.tail(uppers_) - now_.z.tail(uppers_).cwiseProduct(upper_residual_))
                         .cwiseProduct(over_s_.tail(uppers_));
  equations_.solve(g, primal_residual_, direction.x, direction.y);
  if (needs_refinement_) direction.error = equations_.refine(g, primal_residual_, direction.x, direction.y, accuracy_);
  complete(direction);
}

// Δs and Δz follow from Δx.
void PrimalDual::complete(Direction& direction) const {
  direction.s << direction.x.head(lowers_), upper_residual_ - direction.x.head(uppers_);
  direction.z = (direction.target - now_.z.cwiseProduct(direction.s)).cwiseProduct(over_s_);
  const auto room = [&](const Vector& change, const Vector& over_value) {
    return pairs_ == 0 ? kInfinity : 1 / std::max(-change.cwiseProduct(over_value).minCoeff(), 1e-30);
  };
  direction.room = {room(direction.s, over_s_), room(direction.z, over_z_)};
}

// While one pass through the factor is accurate, only the final direction is checked.
void PrimalDual::refine(Direction& direction) {
  trial_.y = direction.y;
  direction.error = equations_.refine(direction.g, primal_residual_, direction.x, direction.y, accuracy_);
  if (trial_.y == direction.y) return;
  const Lengths before = direction.room.capped();
  complete(direction);
  needs_refinement_ = direction.room.primal < TUNE(nr, 0.9) * before.primal ||
                      direction.room.dual < TUNE(nr, 0.9) * before.dual;
}

double PrimalDual::mu_after(const Direction& direction, Lengths lengths) const {
  return (now_.s + lengths.primal * direction.s).dot(now_.z + lengths.dual * direction.z) /
         std::max(pairs_, 1);
}

// Gondzio: look further along the step, and pull the products that stray from μ there back towards it.
bool PrimalDual::improve_centrality(double mu) {
  const Lengths before = step_.room.capped();
  if (std::min(before.primal, before.dual) > TUNE(enough, 0.9)) return false;
  const auto further = [](double length) { return std::min(TUNE(g1, 1.5) * length + TUNE(g0, 0.2), 1.0); };
  const auto products =
      (now_.s + further(before.primal) * step_.s).array() * (now_.z + further(before.dual) * step_.z).array();
  const double low = TUNE(blo, 0.1) * mu, high = TUNE(bhi, 10) * mu;
  trial_.target = products;
  trial_.target =
      step_.target.array() + (trial_.target.array().max(low).min(high) - trial_.target.array()).max(-high);
  find_direction(trial_);
  const Lengths after = trial_.room.capped();
  const double gain = after.primal * after.dual / (before.primal * before.dual);
  if (!(gain > 1)) return false;
  std::swap(step_, trial_);
  return gain > TUNE(gain, 1.1);
}

// Mehrotra: stop short of the wall where the blocking pair's product is a fraction of the μ to come.
Lengths PrimalDual::step_lengths() const {
  if (pairs_ == 0) return {1, 1};
  const Lengths full = step_.room.capped();
  const double mu = mu_after(step_, full);
  const auto damped = [&](double room, const Vector& value, const Vector& change, const Vector& over_value,
                          const Vector& partner, const Vector& partner_change, double partner_length) {
    const double least = TUNE(fmin, 0.9), most = TUNE(fmax, 0.999999);
    if (least * room >= 1) return 1.0;
    int k = 0;
    while (k + 1 < pairs_ && change[k] * over_value[k] * room > -(1 - 1e-12)) ++k;
    const double product = value[k] * (partner[k] + partner_length * partner_change[k]);
    const double fraction = product > 0 ? 1 - TUNE(gam, 0.05) * mu / product : least;
    return std::min(std::clamp(fraction, least, caution_ > 0 ? 0.99 : most) * room, 1.0);
  };
  return {damped(step_.room.primal, now_.s, step_.s, over_s_, now_.z, step_.z, full.dual),
          damped(step_.room.dual, now_.z, step_.z, over_z_, now_.s, step_.s, full.primal)};
}

void PrimalDual::move(Lengths lengths) {
  auto& [x, y, s, z] = now_;
  x += lengths.primal * step_.x;
  s += lengths.primal * step_.s;
  y += lengths.dual * step_.y;
  z += lengths.dual * step_.z;
  // x and its slack round differently. The smaller of the two has the more correct digits.
  for (int j = 0; j < lowers_; ++j) {
    const double value = x[j], slack = s[j], bound = form_.lower[j];
    const bool slack_leads = slack <= std::abs(value) || value <= bound;
    x[j] = slack_leads ? bound + slack : value;
    s[j] = slack_leads ? slack : value - bound;
  }
  taken_ = lengths;
}

}  // namespace

MethodFactory primal_dual(std::optional<Vector> x0) {
  return [x0 = std::move(x0)](const Attempt& attempt) {
    return std::make_unique<PrimalDual>(attempt, x0 && attempt.is_users_problem ? &*x0 : nullptr);
  };
}

}  // namespace dikin
