// The ellipsoid method (Khachiyan 1979). An ellipsoid holds the optimum. A centre that breaks a constraint
// cuts it with that constraint, and a feasible one with the objective. The first is a ball, and if that turns
// out to be too small, the method starts again from a larger one.
#include "methods/ellipsoid/ellipsoid.hpp"

#include "methods/ellipsoid/constraints.hpp"
#include "proof/proof.hpp"

namespace dikin::khachiyan {
namespace {

// Each constraint is widened by this share of the tolerance.
constexpr ForEachAttempt<double> kWidening{1e-3, 1e-5, 1e-1, 1e-2};
// The ball grows by this factor, so many times at most. By then the LP's own numbers are lost in rounding.
constexpr double kBallGrowth = 100;
constexpr int kMostBalls = 8;
// The ball binds if it has more than this many widths' share in the objective's bound.
constexpr double kBindingWidths = 10;
// Rounding blurs a point by this share of the first radius.
constexpr double kBlur = 1e-15;
// Duals take a pass over all the cuts, so they wait for the objective's width to fall by this factor.
constexpr double kWorthNewDuals = 3;

class Ellipsoid final : public Method {
 public:
  Ellipsoid(const Task& task, const Vector& near)
      : task_(task),
        proof_(task.program),
        constraints_(task.program, near),
        n_(constraints_.dimension()),
        radius_(2 * std::sqrt(std::max(n_, 1)) * constraints_.extent()),
        shape_(n_, radius_) {}

  void start() override {
    shape_ = Shape(n_, radius_);
    // A region without an interior has no volume for a centre to land in.
    widening_ = std::max(kWidening[task_.attempt.number] * task_.tol, kBlur * radius_);
    point_.y = Vector::Zero(task_.program.rows());
    best_ = next_duals_ = kInfinity;
    cuts_ = 0;
    moved_ = 0;
    ball_binds_ = false;
    survey();
  }

  bool step() override {
    if (!ball_binds_) {
      if (shape_.mean_radius() < kBlur || next_duals_ <= kBlur * kBlur * radius_) return false;
      moved_ = shape_.apply(cut_);
      if (moved_ == 0) return false;
      ++cuts_;
      survey();
      return true;
    }
    if (++balls_ > kMostBalls) return false;
    radius_ *= kBallGrowth;
    start();
    return true;
  }

  Point point() const override { return point_; }
  Residuals errors() const override { return errors_; }
  std::vector<Vector> farkas_guesses() const override { return farkas_; }

  std::vector<Vector> ray_guesses() const override {
    if (!ball_binds_ || best_ == kInfinity) return {};
    return {constraints_.N() * shape_.centre};
  }

  void describe(Iterate& iterate) const override {
    iterate.step = moved_;
    iterate.duality_gap = shape_.width(objective_cut(0).normal) / std::abs(task_.objective_scale);
    iterate.axes = constraints_.N().lazyProduct(shape_.J);
  }

  // The volume falls by a steady factor in so many cuts.
  bool is_worth_logging() const override { return cuts_ % std::max(n_ * n_, 1) == 0; }

 private:
  int ball() const { return constraints_.objective() + 1; }
  Cut objective_cut(double excess) const { return constraints_.cut(constraints_.objective(), 1, excess); }

  // Chooses the next cut, and draws from the ellipsoid what it proves.
  void survey() {
    const Vector values = constraints_.values(shape_.centre);
    point_.x = values.segment(task_.program.rows(), task_.program.columns());
    errors_ = {};
    farkas_.clear();
    std::optional<Cut> cut = ball_cut();
    if (!cut) cut = constraints_.most_violated(values, widening_);
    if (cut) {
      cut_ = std::move(*cut);
      if (best_ == kInfinity && cut_.excess >= shape_.width(cut_.normal)) explain_emptiness();
      return;
    }
    const double objective = values[constraints_.objective()];
    best_ = std::min(best_, objective);
    cut_ = objective_cut(objective - best_);
    if (const double width = shape_.width(cut_.normal); width <= next_duals_) estimate_duals(width);
    errors_ = proof_.residuals(point_);
  }

  // An axis that nothing cuts grows, until it drowns the others in rounding. The ball holds it back, with a
  // cut that lowers the volume as long as its depth is above −1/n.
  std::optional<Cut> ball_cut() const {
    const Vector& u = shape_.centre;
    if (u.norm() > radius_) return Cut{ball(), 1, u.normalized(), u.norm() - radius_};
    if (n_ == 0) return {};
    const int j = cuts_ % n_;
    if (shape_.J.row(j).norm() < 2 * n_ * radius_) return {};
    return Cut{ball(), 1, std::copysign(1.0, u[j]) * Vector::Unit(n_, j), std::abs(u[j]) - radius_};
  }

  // The weights of the constraints in the ellipsoid's bound on the next cut, and that of the ball.
  std::pair<Vector, double> weigh() const {
    Vector weights = Vector::Zero(ball() + 1);
    const double left_over = shape_.explain(cut_, weights), of_ball = left_over + weights[ball()];
    weights.conservativeResize(ball());
    constraints_.complete(weights);
    return {std::move(weights), of_ball};
  }

  // Nothing in the ball is feasible. Either the LP is infeasible, or its points are further out.
  void explain_emptiness() {
    farkas_ = {-weigh().first.head(task_.program.rows())};
    ball_binds_ = true;
  }

  void estimate_duals(double width) {
    const auto [weights, of_ball] = weigh();
    const double of_objective = weights[constraints_.objective()];
    point_.y = -weights.head(task_.program.rows()) / of_objective;
    ball_binds_ = of_ball / of_objective * radius_ > kBindingWidths * width;
    next_duals_ = width / kWorthNewDuals;
  }

  const Task task_;
  const Proof proof_;
  const Constraints constraints_;
  const int n_;
  double radius_, widening_ = 0;
  Shape shape_;
  Cut cut_;
  Point point_;
  Residuals errors_;
  std::vector<Vector> farkas_;
  double best_ = kInfinity;        // the least objective of a feasible centre
  double next_duals_ = kInfinity;  // the width at which they are due
  double moved_ = 0;
  int cuts_ = 0, balls_ = 1;
  bool ball_binds_ = false;
};

}  // namespace
}  // namespace dikin::khachiyan

namespace dikin {

MethodFactory ellipsoid(std::optional<Vector> x0) {
  return MethodFactory::from([x0 = std::move(x0)](const Task& task) -> std::unique_ptr<Method> {
    const Program& lp = task.program;
    if (lp.columns() > kMostEllipsoidColumns) return nullptr;
    const Vector nearest_zero = lp.lower.cwiseMax(0.0).cwiseMin(lp.upper);
    return std::make_unique<khachiyan::Ellipsoid>(task, x0 && task.is_users_problem ? *x0 : nearest_zero);
  });
}

}  // namespace dikin
