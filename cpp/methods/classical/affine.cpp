// Affine scaling (Dikin 1967; Barnes 1986; Vanderbei, Meketon and Freedman 1986): steepest descent in the
// space where x is all ones.
#include <cmath>

#include "methods/classical/centring.hpp"
#include "methods/classical/classical_method.hpp"
#include "methods/classical/projector.hpp"
#include "methods/classical/start.hpp"

namespace dikin::classical {
namespace {

// Up to 2/3 of the way to the boundary, the method converges even on degenerate LPs.
constexpr double kAffineFraction = 0.66;
// M is too small when the artificial variable's reduced cost is below this fraction of M / n.
constexpr double kBinding = 0.01;
// Phase one concludes that there is no interior when b − Ax has shrunk to this fraction without a full step.
constexpr double kNoInterior = 1e-6;

struct AffineSettings {
  double depth;  // the size of the start, in units of Mehrotra's point
};
constexpr ForEachAttempt<AffineSettings> kAffine{{{10}, {10}, {1}, {1000}}};

class AffineScaling final : public ClassicalMethod {
 public:
  AffineScaling(const Task& task, Form form, const Options& options)
      : ClassicalMethod(task, std::move(form)),
        fraction_(options.step.value_or(kAffineFraction)),
        is_short_(options.short_step),
        in_phase_one_(options.two_phase && needs_feasibility()),
        centring_(task.attempt.is_retry()) {
    // A short step can be √n times shorter than a long one.
    pace = is_short_ ? fraction_ / std::sqrt(lp.columns() + 1.0) : fraction_;
  }

 private:
  bool needs_feasibility() const { return !form.start || !form.is_start_feasible; }

  void begin() override {
    y = Vector::Zero(lp.rows());
    if (form.start) {
      x = *form.start;
      enough_ = Vector::Constant(x.size(), largest(x));
      // A power of ten is easy to follow by hand.
      first_M_ = std::pow(10.0, std::ceil(std::log10(kFirstM * lp.c.cwiseAbs().dot(x) + 1)));
    } else {
      const Guess guess = mehrotra_point(lp, task);
      x = kAffine[task.attempt.number].depth * guess.x;
      enough_ = x;
      first_M_ = kFirstM * x.dot(guess.s) + 1;
    }
    if (needs_feasibility() && !in_phase_one_) return use_artificial(first_M_);
    projector_ = std::make_unique<Projector>(lp.A, task.context);
  }

  void use_artificial(double M) {
    add_artificial(lp, x, M);
    enough_.conservativeResizeLike(x);
    projector_.reset();  // so that two factors never exist at once
    projector_ = std::make_unique<Projector>(lp.A, task.context);
  }

  // y = (A X² Aᵀ)⁻¹ A X² c, and d = −X (c − Aᵀy). Phase one heads for Ax = b instead.
  void find_direction() override {
    projector_->rescale(x);
    d_ = -projector_->project(lp.c, y);
    if (M_binds() && big_M_.raise(lp.c[lp.columns() - 1])) {
      forget_progress();
      d_ = -projector_->project(lp.c, y);
    }
    if (in_phase_one_) d_ = projector_->least_change(lp.b - lp.A.times(x), dy).cwiseQuotient(x);
    dx = x.cwiseProduct(d_);
  }

  bool M_binds() const {
    const int last = lp.columns() - 1;
    return last == form.lp.columns() && -d_[last] / x[last] < kBinding * lp.c[last] / lp.columns();
  }

  // In the scaled space, Dikin's ellipsoid is the unit ball.
  double step_length() const { return is_short_ ? fraction_ / d_.norm() : fraction_ * max_step(d_); }

  bool move() override {
    if (in_phase_one_) return approach_feasibility();
    if (max_step(d_) == kInfinity || big_M_.exhausted()) return false;  // d is zero, or a ray
    if (centring_.is_due(d_)) {
      centre();
    } else {
      length = step_length();
    }
    x.array() *= 1 + length * d_.array();
    projector_->restore(lp.b, x);
    return true;
  }

  void centre() {
    Vector multipliers = Vector::Zero(lp.rows());
    const Vector centring = projector_->project(barrier_push(x, enough_).cwiseQuotient(x), multipliers);
    d_ = centring + levelling(centring, d_) * d_;
    length = newton_length(d_);
  }

  // A step of length α multiplies b − Ax by 1 − α. An artificial variable takes what the steps cannot remove.
  bool approach_feasibility() {
    length = std::min(1.0, step_length());
    x += length * dx;
    infeasibility_ *= 1 - length;
    in_phase_one_ = infeasibility_ > kNoInterior;
    if (in_phase_one_) return true;
    if (infeasibility_ > 0) use_artificial(first_M_ * infeasibility_);
    dy.resize(0);
    forget_progress();
    return true;
  }

  const double fraction_;
  const bool is_short_;
  bool in_phase_one_;
  CentringRule centring_;
  double infeasibility_ = 1;  // the fraction of the start's b − Ax that remains
  double first_M_ = 0;
  BigM big_M_;
  std::unique_ptr<Projector> projector_;
  Vector d_, enough_;
};

}  // namespace

std::unique_ptr<Method> affine_scaling(const Task& task, Form form, const Options& options) {
  return std::make_unique<AffineScaling>(task, std::move(form), options);
}

}  // namespace dikin::classical
