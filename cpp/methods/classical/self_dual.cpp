// The homogeneous self-dual embedding (Ye, Todd and Mizuno 1994; Xu, Hung and Ye 1996):
//
//   Ax = bτ,   Aᵀy + s = cτ,   bᵀy − cᵀx = κ,   x, s, τ, κ ≥ 0
//
// If τ stays positive along its central path, x/τ is optimal. If κ does, y is a Farkas vector or x is a ray.
#include "methods/classical/classical_method.hpp"
#include "methods/classical/newton.hpp"

namespace dikin::classical {
namespace {

struct SelfDualSettings {
  double depth;     // in units of Mehrotra's point; zero stands for the textbook's start, which is all ones
  double fraction;  // of the way to the boundary
};
constexpr ForEachAttempt<SelfDualSettings> kSelfDual{{{0, 0.99}, {1, 0.9}, {100, 0.9}, {0, 0.7}}};

class SelfDual final : public ClassicalMethod {
 public:
  SelfDual(const Task& task, Form form) : ClassicalMethod(task, std::move(form)) {}

  void describe(Iterate& iterate) const override {
    ClassicalMethod::describe(iterate);
    iterate.barrier = mean_product(at_) / (at_.tau * at_.tau * std::abs(task.objective_scale));
  }

 private:
  struct Embedded : Triple {
    double tau = 1, kappa = 1;

    void move(double length, const Embedded& d) {
      add(length, d);
      tau += length * d.tau;
      kappa += length * d.kappa;
    }
  };

  void begin() override {
    const Vector ones = Vector::Ones(lp.columns());
    at_ = {{form.start.value_or(ones), Vector::Zero(lp.rows()), form.start.value_or(ones).cwiseInverse()}};
    if (const double depth = kSelfDual[task.attempt.number].depth; depth > 0) {
      const Guess guess = mehrotra_point(lp, task);
      at_ = {{depth * guess.x, guess.y, depth * guess.s}};
      at_.kappa = mean_product(at_);
    }
    newton_ = std::make_unique<Newton>(lp.A, task.context);
  }

  // The predictor aims at zero. How near it gets sets the σ of the corrector (Mehrotra 1992).
  void find_direction() override {
    x = at_.x / at_.tau;
    y = at_.y / at_.tau;
    primal_ = at_.tau * lp.b - lp.A.times(at_.x);
    dual_ = at_.tau * lp.c - lp.A.transpose_times(at_.y) - at_.s;
    const Vector products = at_.x.cwiseProduct(at_.s);
    const double product = at_.tau * at_.kappa, mu = mean_product(at_);

    // What Δτ = τ adds to a direction. Its cost is τc − Aᵀy, which has less cancellation than τc.
    newton_->factor(at_);
    with_tau_ = newton_->solve(at_.tau * lp.b, dual_ + at_.s, Vector::Zero(lp.columns()));
    with_tau_.y += at_.y;

    const Embedded predictor = direction(1, -products, -product);
    const double sigma = std::pow(1 - std::min(1.0, longest_step(predictor)), 3);
    d_ = direction(1 - sigma, sigma * mu - (products + predictor.x.cwiseProduct(predictor.s)).array(),
                   sigma * mu - product - predictor.tau * predictor.kappa);
    dx = d_.x;
    dy = d_.y;
  }

  // Newton's direction that removes this fraction of the residuals, and makes these changes to xⱼsⱼ and τκ.
  Embedded direction(double share, const Vector& products, double product) {
    Embedded d{newton_->solve(share * primal_, share * dual_, products)};
    const double wanted = share * (at_.kappa - surplus(at_)) + product / at_.tau;
    const double growth = (wanted - surplus(d)) / (surplus(with_tau_) + at_.kappa);
    d.add(growth, with_tau_);
    d.tau = growth * at_.tau;
    d.kappa = product / at_.tau - growth * at_.kappa;
    return d;
  }

  bool move() override {
    length = std::min(1.0, kSelfDual[task.attempt.number].fraction * longest_step(d_));
    at_.move(length, d_);
    return mean_product(at_) > 0;
  }

  double surplus(const Triple& z) const { return lp.b.dot(z.y) - lp.c.dot(z.x); }
  double mean_product(const Embedded& z) const {
    return (z.x.dot(z.s) + z.tau * z.kappa) / (lp.columns() + 1);
  }

  double longest_step(const Embedded& d) const {
    return std::min({max_step(d.x.cwiseQuotient(at_.x)), max_step(d.s.cwiseQuotient(at_.s)),
                     max_step(Vector{{d.tau / at_.tau, d.kappa / at_.kappa}})});
  }

  std::unique_ptr<Newton> newton_;
  Embedded at_, d_;
  Triple with_tau_;
  Vector primal_, dual_;  // the residuals
};

}  // namespace

std::unique_ptr<Method> self_dual(const Task& task, Form form, const Options&) {
  return std::make_unique<SelfDual>(task, std::move(form));
}

}  // namespace dikin::classical
