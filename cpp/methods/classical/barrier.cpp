// The logarithmic barrier (Fiacco and McCormick 1968; Gill, Murray, Saunders, Tomlin and Wright 1986):
// Newton's method on cᵀx/t − Σ log xⱼ over Ax = b, for a falling t.
#include "methods/classical/centring.hpp"
#include "methods/classical/classical_method.hpp"
#include "methods/classical/projector.hpp"
#include "methods/classical/start.hpp"

namespace dikin::classical {
namespace {

// The size at which the barrier stops pushing a variable, in units of its start.
constexpr double kEnough = 10;

struct BarrierSettings {
  double depth;         // the size of the start, in units of Mehrotra's point
  double cut, centred;  // t is divided by `cut` whenever ‖d‖∞ is under `centred`
};
constexpr ForEachAttempt<BarrierSettings> kBarrier{{{1, 5, 2}, {1, 3, 1}, {100, 3, 1}, {0.1, 2, 1}}};

class Barrier final : public ClassicalMethod {
 public:
  Barrier(const Task& task, Form form) : ClassicalMethod(task, std::move(form)) {}

  void describe(Iterate& iterate) const override {
    ClassicalMethod::describe(iterate);
    iterate.barrier = t_ / std::abs(task.objective_scale);
  }

 private:
  void begin() override {
    if (form.start) {
      x = *form.start;
      // From the user's start, the first attempt has the textbook's barrier.
      enough_ = Vector::Constant(x.size(), task.attempt.is_retry() ? kEnough * largest(x) : kInfinity);
    } else {
      const Guess guess = mehrotra_point(lp, task);
      x = kBarrier[task.attempt.number].depth * guess.x;
      add_artificial(lp, x, kFirstM * x.dot(guess.s) + 1);
      enough_ = kEnough * x;
    }
    cost_y_ = Vector::Zero(lp.rows());
    projector_ = std::make_unique<Projector>(lp.A, task.context);
  }

  // Newton's direction d is the projection of 1 − Xc/t. Its two terms are projected apart, so that t can
  // change without another solve.
  void find_direction() override {
    projector_->rescale(x);
    Vector centre_y = Vector::Zero(lp.rows());
    const Vector centring = projector_->project(barrier_push(x, enough_).cwiseQuotient(x), centre_y);
    Vector cost = projector_->project(lp.c, cost_y_);
    if (t_ == 0) t_ = cost.isZero(0) ? 1 : largest(cost);
    y = cost_y_ - t_ * centre_y;

    const bool is_centred = largest(centring - cost / t_) < kBarrier[task.attempt.number].centred;
    if (!form.start && M_binds(is_centred) && big_M_.raise(lp.c[lp.columns() - 1])) {
      forget_progress();
      t_ *= BigM::kFactor;
      cost = projector_->project(lp.c, cost_y_);
    } else if (is_centred) {
      t_ /= kBarrier[task.attempt.number].cut;
    }
    d_ = centring - cost / t_;
    dx = x.cwiseProduct(d_);
  }

  // Near the central path, the gap is n·t.
  bool M_binds(bool is_centred) const {
    const int last = lp.columns() - 1;
    return BigM::binds(lp.c[last], x[last], enough_[last] / kEnough,
                       is_centred ? lp.columns() * t_ : kInfinity);
  }

  bool move() override {
    if (big_M_.exhausted()) return false;
    length = newton_length(d_);
    x += length * dx;
    projector_->restore(lp.b, x);
    return true;
  }

  double t_ = 0;
  BigM big_M_;
  std::unique_ptr<Projector> projector_;
  Vector enough_, cost_y_, d_;
};

}  // namespace

std::unique_ptr<Method> barrier(const Task& task, Form form, const Options&) {
  return std::make_unique<Barrier>(task, std::move(form));
}

}  // namespace dikin::classical
