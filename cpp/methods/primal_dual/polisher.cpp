#include "methods/primal_dual/polisher.hpp"

#include "support/log.hpp"

namespace dikin::mehrotra {
namespace {

// An iterate with a larger error says too little about the active bounds.
constexpr double kNearEnoughToGuess = 1e-3;
// Each guess costs about as much as an iteration.
constexpr int kMostPolishGuesses = 6;

}  // namespace

// Near the optimum, an active bound's slack falls by a larger share than its multiplier, and an inactive
// bound's by a smaller one (El-Bakry, Tapia and Zhang 1994). Shares do not depend on the units.
void Polisher::note(const Variables& now, const Direction& step, const Residuals& errors) {
  if (!(errors.worst() <= std::min(least_error_, kNearEnoughToGuess))) return;
  least_error_ = errors.worst();
  guess_.x = now.x;
  guess_.y = now.y;
  guess_.held.assign(now.x.size(), Held::no);
  const int lowers = length(form_.lower);
  for (int j = 0; j < lowers; ++j) {
    const bool is_nearer_upper = j < form_.upper.size() && now.s[lowers + j] < now.s[j];
    const int k = is_nearer_upper ? lowers + j : j;
    if (step.u[k] < step.v[k]) guess_.held[j] = is_nearer_upper ? Held::at_upper : Held::at_lower;
  }
}

bool Polisher::polish(const Method::Acceptance& accepts) {
  ActiveSet active_set(form_, equations_, context_.watch);
  int guesses = 0;
  // Without an interior, the iterates' multipliers grow until they have lost their digits. A second start,
  // from zero, finds small ones.
  for (const bool from_zero : {false, true}) {
    ActivePoint point = guess_;
    if (from_zero) point.y.setZero();
    const bool is_settled = active_set.solve(point, kMostPolishGuesses);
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
