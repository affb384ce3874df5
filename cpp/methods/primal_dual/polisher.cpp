#include "methods/primal_dual/polisher.hpp"

#include "support/log.hpp"

namespace dikin::mehrotra {
namespace {

// An iterate with a larger error says too little about the active bounds.
constexpr double kNearEnoughToGuess = 1e-3;
// Each guess costs about as much as an iteration.
constexpr int kMostPolishGuesses = 5, kMostRescueGuesses = 12;
// Where a multiplier and its slack differ by this factor, each in its own unit, their sizes decide.
constexpr double kClearlyApart = 1e6;
// Duals this many times the gradient have drifted, and have lost half their digits.
constexpr double kDriftedDuals = 1e8;

}  // namespace

// Near the optimum, an active bound's slack falls by a larger share than its multiplier, and an inactive
// bound's by a smaller one (El-Bakry, Tapia and Zhang 1994). Shares do not depend on the units.
void Polisher::note(const Variables& now, const Direction& step, const Optimality& at) {
  const Residuals& errors = at.errors;
  if (!(errors.worst() <= std::min(least_error_, kNearEnoughToGuess))) return;
  least_error_ = errors.worst();
  guess_.x = now.x;
  guess_.y = now.y;
  guess_.held.assign(now.x.size(), Held::no);
  // The gradient itself vanishes at an optimum inside the bounds.
  const double gradient_terms =
      std::max(at.cost_norm, form_.is_quadratic() ? largest(form_.curvature.cwiseProduct(now.x)) : 0);
  has_huge_duals_ = at.y_norm > kDriftedDuals * gradient_terms;
  const int lowers = length(form_.lower);
  for (int j = 0; j < lowers; ++j) {
    const bool is_nearer_upper = j < form_.upper.size() && now.s[lowers + j] < now.s[j];
    const int k = is_nearer_upper ? lowers + j : j;
    const double slack = now.s[k], multiplier = now.z[k] * at.x_norm;
    const bool is_clearly_active = multiplier > kClearlyApart * slack * gradient_terms;
    const bool is_clearly_inactive = kClearlyApart * multiplier < slack * at.cost_norm;
    if (is_clearly_active || (!is_clearly_inactive && step.u[k] < step.v[k]))
      guess_.held[j] = is_nearer_upper ? Held::at_upper : Held::at_lower;
  }
}

bool Polisher::polish(const Method::Acceptance& accepts, bool is_rescue) {
  ActiveSet active_set({form_.b, form_.c, form_.lower, form_.upper, form_.curvature}, equations_,
                       context_.watch);
  int guesses = 0;
  // Without an interior, the iterates' multipliers grow until they have lost their digits. A start from zero
  // finds small ones.
  for (const bool from_zero : {has_huge_duals_, !has_huge_duals_}) {
    if (from_zero && !has_huge_duals_ && !is_rescue) continue;
    ActivePoint point = guess_;
    if (from_zero) point.y.setZero();
    const bool is_settled = active_set.solve(point, is_rescue ? kMostRescueGuesses : kMostPolishGuesses);
    guesses += active_set.guesses();
    if (is_settled && accepts({form_.point_to_lp(point.x), point.y})) {
      log_line(context_, "polish", "found the optimum's active set in ", Counted{guesses, "step"});
      return true;
    }
  }
  log_line(context_, "polish", "found no point that passes the proof in ", Counted{guesses, "step"});
  return false;
}

}  // namespace dikin::mehrotra
