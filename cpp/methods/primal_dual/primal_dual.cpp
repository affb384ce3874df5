#include "methods/primal_dual/primal_dual.hpp"

#include <algorithm>
#include <cmath>

#include "kkt/choice.hpp"
#include "methods/conic/conic.hpp"
#include "methods/primal_dual/corrector_weights.hpp"
#include "methods/primal_dual/newton_system.hpp"
#include "methods/primal_dual/polisher.hpp"
#include "methods/primal_dual/progress.hpp"
#include "methods/primal_dual/starting_point.hpp"
#include "methods/primal_dual/step.hpp"

namespace dikin::mehrotra {
namespace {

// A few pairs can block the predictor, and the correctors then deal with those. So a short one is no reason
// to aim above this share of μ.
constexpr double kMostCentring = 0.15;
// Steps this short with the objectives crossed show that μ fell before the iterate had reached the size of
// the solution, which leaves it wedged against its bounds. Then μ rises by this factor.
constexpr double kShortPredictor = 0.3, kShortStep = 0.5, kBackingOff = 10;
// Unequal lengths must keep this share of the fall in the dual residual. They get so many tries.
constexpr double kKeptFall = 0.9;
constexpr int kUnequalTries = 3;
// After a predictor shorter than this, its second-order term misleads, and is scaled down in proportion.
constexpr double kTrustedPredictor = 0.2;
// Gondzio's correctors aim at a step this much longer, and at products within this factor of the target.
constexpr double kReachFactor = 1.5, kReachBonus = 0.3, kSpread = 10;
// They stop at a step this long, or when the product of the two lengths grows by less than this factor.
constexpr double kLongEnough = 0.9, kWorthAnother = 1.1;
constexpr int kMostCorrectors = 6;

struct PrimalDualSettings {
  double depth;          // the size of the start, in units of Mehrotra's point
  double most_fraction;  // of the way to the boundary
  Regularisation::Weights proximal;
  int patience;  // steps without progress before it gives up
};
// The usual attempts, and then the one that holds the duals back.
constexpr PrimalDualSettings kPrimalDual[] = {{1, 0.999999, {1e-4}, 10},
                                              {100, 0.99, {1e-2}, 20},
                                              {1, 0.99, {1e-6}, 30},
                                              {100, 0.99, {1e-4}, 40},
                                              {1, 0.999999, {1e-4, 1e-6}, 10}};
// Where the duals of an LP drift, crossover finds small ones. A QP needs an attempt for that.
constexpr std::array kQuadraticAttempts{kUsualAttempts[0], Attempt{"regularised", 4, true}, kUsualAttempts[1],
                                        kUsualAttempts[2], kUsualAttempts[3]};

class PrimalDual final : public Method {
 public:
  PrimalDual(const Task& task, BoundedForm form, std::unique_ptr<KktSystem> system, const Vector* x0)
      : settings_(kPrimalDual[task.attempt.number]),
        x0_(x0),
        objective_scale_(std::abs(task.objective_scale)),
        may_be_polished_(task.may_be_polished),
        form_(std::move(form)),
        pieces_(form_, task.context.pool),
        system_(std::move(system)),
        equations_(*system_),
        at_(form_, pieces_, equations_, task.objective_unit),
        newton_(task, settings_.proximal, form_.curvature, pieces_, equations_, now_, at_),
        progress_(task.tol, settings_.patience),
        polisher_(form_, equations_, task.context),
        // One more corrector for each doubling of the factor's cost beside a solve's.
        correctors_(static_cast<int>(
            std::clamp<double>(std::round(std::log2(equations_.factor_cost())), 1, kMostCorrectors))) {
    form_.A = form_.couplings = {};  // the system holds all that is needed of them
  }

  void start() override {
    now_ = starting_point(form_, equations_, x0_, settings_.depth);
    step_ = trial_ = newton_.zero_direction();
    at_.measure(now_);
  }

  bool step() override {
    if (!progress_.continues(at_)) return false;
    newton_.factor();

    // The predictor aims at s z = 0. How near it gets sets the μ that the corrector aims at.
    Direction& predictor = trial_;
    newton_.solve(predictor, [](auto) { return -1.0; });
    const double sigma = centring(predictor), mu = sigma * at_.mu;

    // The corrector also allows for the predictor's second-order term.
    const double weight = std::min(1.0, predictor.max_step.shorter() / kTrustedPredictor);
    newton_.solve(step_, [&, mu, weight](auto k) {
      return mu * newton_.over_product()[k] - 1 - weight * predictor.u[k] * predictor.v[k];
    });
    for (int k = 0; k < correctors_ && improve_centrality(mu);) ++k;
    const Vector* rows = newton_.finish(step_);

    const double next_mu = mu_at_boundary(step_);
    if (!std::isfinite(next_mu + step_.y.sum())) return false;
    taken_ = step_lengths(newton_.product(), step_, next_mu, settings_.most_fraction);
    // Backing off is for the duals to grow, which they cannot at the pace of a short primal step.
    if (form_.is_quadratic() && sigma < 1) taken_ = tied(taken_);
    move(form_, pieces_, step_, taken_, now_);
    at_.follow(now_, taken_.primal, rows);
    if (may_be_polished_) polisher_.note(now_, step_, at_);
    return true;
  }

  bool can_polish() const override { return polisher_.has_guess(); }
  bool polish(const Acceptance& accepts, bool is_rescue) override {
    return polisher_.polish(accepts, is_rescue);
  }

  Point point() const override { return {form_.point_to_lp(now_.x), now_.y}; }
  Indices basic_variables() const override { return form_.origins(equations_.basic_columns()); }
  Residuals errors() const override { return at_.errors; }

  std::vector<Vector> farkas_guesses() const override {
    if (!may_lack_optimum() || at_.errors.primal < kNegligibleError) return {};
    return {step_.y, now_.y};
  }

  std::vector<Vector> ray_guesses() const override {
    if (!may_lack_optimum() || at_.errors.dual < kNegligibleError) return {};
    return {form_.direction_to_lp(step_.x), form_.direction_to_lp(now_.x)};
  }

  void describe(Iterate& iterate) const override {
    iterate.step = taken_.primal;
    iterate.duality_gap = std::abs(at_.primal_objective - at_.dual_objective) / objective_scale_;
    iterate.barrier = at_.mu / objective_scale_;
  }

 private:
  // The σ of the target σμ.
  double centring(const Direction& predictor) const {
    if (diverges() && predictor.max_step.shorter() < kShortPredictor && taken_.shorter() < kShortStep)
      return kBackingOff;
    const double ratio = at_.mu > 0 ? mu_at_boundary(predictor) / at_.mu : 0;
    return std::min(ratio * ratio * ratio, kMostCentring);
  }

  // Gondzio: look further along the step, and pull the products that stray from μ there back towards it.
  // Returns whether another such corrector is worth trying.
  bool improve_centrality(double mu) {
    const Lengths before = step_.max_step.capped();
    if (before.shorter() > kLongEnough) return false;
    const Lengths further =
        Lengths{kReachFactor * before.primal + kReachBonus, kReachFactor * before.dual + kReachBonus}
            .capped();
    const double low = mu / kSpread, high = mu * kSpread;
    newton_.solve(trial_, [&, further, low, high](auto k) {
      const double product = newton_.product()[k] * growth(step_, k, further);
      const double pull = greater(lesser(greater(product, low), high) - product, -high);
      return step_.u[k] + step_.v[k] + pull * newton_.over_product()[k];
    });
    weigh_in(pieces_, trial_, form_.is_quadratic(), step_);
    const Lengths after = step_.max_step.capped();
    return after.primal * after.dual > kWorthAnother * before.primal * before.dual;
  }

  // With a Q, the difference of the two lengths leaves that much of Q Δx in the dual residual. So the longer
  // one is cut, until the residual falls about as it would with equal lengths, or is below μ.
  Lengths tied(Lengths lengths) {
    if (lengths.primal == lengths.dual) return lengths;
    Vector& curved = trial_.x;
    at_.curve(step_.x, curved);
    const double shorter = lengths.shorter();
    const double allowed = std::max((1 - kKeptFall * shorter) * at_.dual_norm,
                                    mu_after(pieces_, newton_.product(), step_, lengths));
    for (int k = 0; k < kUnequalTries; ++k) {
      if (largest((1 - lengths.dual) * at_.dual + (lengths.primal - lengths.dual) * curved) <= allowed)
        return lengths;
      lengths = {(lengths.primal + shorter) / 2, (lengths.dual + shorter) / 2};
    }
    return {shorter, shorter};
  }

  double mu_at_boundary(const Direction& direction) const {
    return mu_after(pieces_, newton_.product(), direction, direction.max_step.capped());
  }

  // Only a lack of feasibility lets the dual objective pass the primal one.
  bool diverges() const { return at_.dual_objective > at_.primal_objective && taken_.primal > 0; }

  // The objectives of a QP are a little crossed for as long as its duals grow, which can be most of a run.
  bool may_lack_optimum() const {
    const double crossing = at_.dual_objective - at_.primal_objective;
    return diverges() && (!form_.is_quadratic() || 2 * crossing > std::abs(at_.primal_objective));
  }

  const PrimalDualSettings settings_;
  const Vector* x0_;
  const double objective_scale_;
  const bool may_be_polished_;
  BoundedForm form_;
  const VariablePieces pieces_;
  std::unique_ptr<KktSystem> system_;
  KktSystem& equations_;
  Variables now_;
  Optimality at_;
  NewtonSystem newton_;
  Progress progress_;
  Polisher polisher_;
  const int correctors_;
  Direction step_, trial_;
  Lengths taken_;
};

}  // namespace
}  // namespace dikin::mehrotra

namespace dikin {

MethodFactory primal_dual(std::optional<Vector> x0) {
  const auto estimate = [x0 = std::move(x0)](const Task& task, const Forecast& forecast) {
    if (task.program.has_cones()) return Estimate<Method>{.construct = [task] { return conic_method(task); }};
    const auto form = std::make_shared<BoundedForm>(task.program);
    Estimate<KktSystem> system = estimate_system(form->A, form->couplings, task.context, forecast);
    const Vector* start = x0 && task.is_users_problem ? &*x0 : nullptr;
    const auto construct = [task, form, start, make = std::move(system.construct)] {
      std::unique_ptr<KktSystem> made = make();
      return std::make_unique<mehrotra::PrimalDual>(task, std::move(*form), std::move(made), start);
    };
    return Estimate<Method>{system.iteration_work, system.does_not_fit, construct};
  };
  return {estimate, kUsualAttempts, mehrotra::kQuadraticAttempts, kConicAttempts};
}

}  // namespace dikin
