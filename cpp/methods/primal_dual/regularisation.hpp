#pragma once

#include "methods/primal_dual/optimality.hpp"

namespace dikin::mehrotra {

// How a step departs from Newton's, so that rounding cannot take it over. Raising D⁻¹ by ρ adds the proximal
// term ½ ρ Δx² to the step's objective, and so leaves ρ Δx in the dual residual. Sizes are those of the
// scaled LP, whose typical bound and cost are 1.
class Regularisation {
 public:
  // The weights of the proximal terms of free variables and of the duals, in units of μ.
  struct Weights {
    double free, dual = 0;
  };

  Regularisation(Weights weights, double tol, bool has_bounds, bool is_quadratic = false)
      : weights_(weights), tol_(tol), has_bounds_(has_bounds), is_quadratic_(is_quadratic) {}

  // The ρ of a variable whose bounds give it this D⁻¹, as a function for a loop to call.
  auto of_bounded() const {
    return [least = 1 / ceiling_](double inverse_d) { return greater(least - inverse_d, 0); };
  }

  // A free variable gets the D⁻¹ of a bound far beyond |x|, which fades with μ.
  auto of_free(double mu) const {
    const double pull = weights_.free * (has_bounds_ ? mu : kMuWithoutBounds), least = 1 / ceiling_;
    return [=](double x) { return greater(lesser(pull / (1 + x * x), kStrongestPull), least); };
  }

  // Without an interior, the optimal duals are unbounded, and the iterates drift away along them. The δ of a
  // proximal term stops that (Friedlander and Orban 2012). It also slows duals that must become huge.
  double of_duals(double mu) const { return weights_.dual * mu; }

  // A Q that is indefinite by rounding breaks the factor once the bounds no longer cover for it. Then ρ gains
  // this share of its diagonal, as little as will do (Wächter and Biegler 2006).
  double convexity() const { return convexity_; }
  void relax_convexity() { convexity_ /= kConvexityFall; }
  bool add_convexity() {
    if (!is_quadratic_ || convexity_ > kMostConvexity) return false;
    convexity_ = std::max(kConvexityRise * convexity_, kLeastConvexity);
    return true;
  }

  // With a degenerate dual or nearly dependent columns, a step goes far along directions that A D Aᵀ has lost
  // to rounding, and the `error` that refinement leaves grows with D. A ceiling on D trades it for an error
  // in the dual, while that error is small.
  void adjust_ceiling(double error, const Vector& d, const Optimality& at) {
    const Residuals& errors = at.errors;
    // A run that goes on past the tolerance needs smaller residuals for its proof. An LP has pivots for that.
    const double tol = is_quadratic_ ? std::min(tol_, errors.gap) : tol_;
    const double harmless =
        std::max({std::max(tol, kTightestTolerance) / 10, at.primal_norm / 2, kRoundingOfRows * at.x_norm});
    if (error > harmless && errors.dual < error) {
      ceiling_ =
          std::max(largest(d) / std::clamp(10 * error / harmless, kLeastCut, kMostCut), kLowestCeiling);
    } else if (errors.dual > std::max({error, errors.primal, std::min(errors.gap, kDualPerMu * at.mu)})) {
      ceiling_ = std::min(10 * ceiling_, kNoCeiling);
    }
  }

  // The share of the primal residual that the next step should remove. In an LP with no interior, some slacks
  // shrink with that residual, and their multipliers grow like μ over it, until y has lost its digits
  // (Haeser, Hinder and Ye 2021). So once y has outgrown the costs, the residual may not fall far below μ.
  double primal_share(const Optimality& at) {
    least_mu_ = std::min(least_mu_, at.mu);
    if (at.y_norm < std::max(kLargeDual, kDualPerCost * at.cost_norm)) return 1;
    const double floor = kResidualPerMu * std::min(least_mu_, kLargeDual);
    const double residual = std::max(at.primal_norm, at.upper_norm);
    return floor < residual ? 1 - floor / residual : 0;
  }

 private:
  static constexpr double kLargeDual = 1e3, kDualPerCost = 10, kResidualPerMu = 1e-4;
  // While μ is large, a stronger pull than this would hold back a variable that has far to go.
  static constexpr double kStrongestPull = 1e-4, kMuWithoutBounds = 1e-8;
  // The dual error is too large once it outweighs the gap, or μ by this factor: μ would go on falling without
  // it.
  static constexpr double kDualPerMu = 10;
  // The ceiling falls by a factor in this range at a time.
  static constexpr double kLeastCut = 1e2, kMostCut = 1e4;
  static constexpr double kLowestCeiling = 1e6, kNoCeiling = 1e30;
  // No ceiling brings an error below these: a tolerance, and a share of x.
  static constexpr double kTightestTolerance = 1e-12, kRoundingOfRows = 1e-15;

  // The convexity stays within this range. It rises after a broken factor, and falls at each step.
  static constexpr double kLeastConvexity = 1e-8, kMostConvexity = 1e-3, kConvexityRise = 4,
                          kConvexityFall = 3;

  Weights weights_;
  double tol_, convexity_ = 0;
  bool has_bounds_, is_quadratic_;
  double ceiling_ = kNoCeiling, least_mu_ = kInfinity;
};

}  // namespace dikin::mehrotra
