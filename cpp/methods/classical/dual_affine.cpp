// Dual affine scaling (Adler, Karmarkar, Resende and Veiga 1989): max bᵀy over Aᵀy + s = c, by steepest
// ascent in the space where s is all ones.
//
// The start is made feasible by an artificial variable ξ of cost M: Aᵀy + s = c + ξw. Each step takes the M
// that gives ξ the reduced cost σ, so that Δξ = −σξ², and neither M nor a column for ξ needs to be stored. A
// fixed M would inflate the x that nothing bounds, and their rounding errors would hide the others.
#include "methods/classical/centring.hpp"
#include "methods/classical/classical_method.hpp"
#include "methods/classical/projector.hpp"
#include "methods/classical/start.hpp"

namespace dikin::classical {
namespace {

// Δy shrinks with s², and a step along it grows as much, with any error that the solve has left. So the solve
// is for Δy times this many steps to the boundary, where those errors show beside the errors in Ax = b.
constexpr double kStepsOfASolve = 1e4;

struct DualAffineSettings {
  double depth;  // the size of the start, in units of Mehrotra's point
  // Of the way to the boundary. Long steps are safe early on, but the primal estimate is only sure to
  // converge with up to 2/3.
  double fraction;
  double sigma;  // in units of the start's mean xⱼsⱼ
};
constexpr ForEachAttempt<DualAffineSettings> kDualAffine{
    {{10, 0.9, 1}, {10, 0.66, 1}, {1000, 0.66, 100}, {10, 0.5, 0.1}}};

class DualAffineScaling final : public ClassicalMethod {
 public:
  DualAffineScaling(const Task& task, Form form, const Options& options)
      : ClassicalMethod(task, std::move(form)),
        fraction_(options.step.value_or(kDualAffine[task.attempt.number].fraction)),
        centring_(task.attempt.is_retry()) {
    pace = fraction_;
  }

 private:
  void begin() override {
    const Guess guess = mehrotra_point(lp, task);
    y = guess.y;
    s_ = kDualAffine[task.attempt.number].depth * guess.s;
    enough_ = s_;
    w_ = s_ - (lp.c - lp.A.transpose_times(y));
    sigma_ = kDualAffine[task.attempt.number].sigma * guess.x.dot(s_) / std::max(lp.columns(), 1);
    projector_ = std::make_unique<Projector>(lp.A, task.context);
  }

  // With Δs = wΔξ − AᵀΔy, the primal estimate x = −S⁻²Δs solves Ax = b. Once ξ = 0, Δy = (A S⁻² Aᵀ)⁻¹ b.
  void find_direction() override {
    stretch_ = descent_ > 0 ? kStepsOfASolve / descent_ : 1;
    projector_->rescale(s_.cwiseInverse() / std::sqrt(stretch_));
    dxi_ = -sigma_ * xi_ * xi_;
    x = projector_->nearest(stretch_ * dxi_ * w_, lp.b, dy);
    dy /= stretch_;
    d_ = -x.cwiseProduct(s_);
    descent_ = largest(d_);
  }

  bool move() override {
    if (centring_.is_due(d_)) {
      centre();
    } else {
      length = fraction_ * max_step(d_);
    }
    const bool is_freed = dxi_ < 0 && xi_ + length * dxi_ <= 0;
    if (is_freed) length = -xi_ / dxi_;
    if (length == kInfinity) return false;  // Δy is zero, or a Farkas vector
    y += length * dy;
    s_.array() *= 1 + length * d_.array();
    xi_ = is_freed ? 0 : xi_ + length * dxi_;
    forget_rounding();
    return true;
  }

  // The rounding errors of the long first steps would later be larger than s itself. So s is computed from
  // its definition for as long as that is accurate.
  void forget_rounding() {
    constexpr double kSmallChange = 1e-3;
    const Vector slack = lp.c + xi_ * w_ - lp.A.transpose_times(y);
    s_ = ((slack - s_).array().abs() < kSmallChange * s_.array()).select(slack, s_);
  }

  // Here a direction lies in the range of S⁻¹Aᵀ, which is what the projector takes away.
  void centre() {
    const Vector push = barrier_push(s_, enough_);
    Vector multipliers = Vector::Zero(lp.rows());
    const Vector centring =
        push - std::sqrt(stretch_) * projector_->project(push.cwiseProduct(s_), multipliers);
    const double share = levelling(centring, d_);
    d_ = centring + share * d_;
    dy = share * dy - multipliers;
    dxi_ *= share;
    length = newton_length(d_);
  }

  const double fraction_;
  CentringRule centring_;
  double xi_ = 1, dxi_ = 0, sigma_ = 0;
  double descent_ = 0, stretch_ = 1;
  std::unique_ptr<Projector> projector_;
  Vector s_, w_, d_, enough_;
};

}  // namespace

std::unique_ptr<Method> dual_affine_scaling(const Task& task, Form form, const Options& options) {
  return std::make_unique<DualAffineScaling>(task, std::move(form), options);
}

}  // namespace dikin::classical
