// The dual simplex method (Lemke 1954; Koberstein 2005). A step takes a basic variable r to the bound that it
// violates. With ρ its row of B⁻¹, the reduced costs move along ρᵀA until one, q, reaches zero and enters.
//
// Pricing is by steepest edge (Forrest and Goldfarb 1992): the greatest violation² / w, with w = ‖ρ‖². With
// α = B⁻¹a_q and τ = B⁻¹ρ, a step changes the other weights to
//
//   wᵢ − 2 (αᵢ / αᵣ) τᵢ + (αᵢ / αᵣ)² wᵣ.
//
// A weight that is not known counts as 1, which flatters its row, and is found when that row is first chosen.
#include "simplex/bound_flipping.hpp"
#include "simplex/phase.hpp"
#include "simplex/scores.hpp"

namespace dikin::simplex {
namespace {

// Rounding must not take a weight below this.
constexpr double kLeastWeight = 1e-4;
// A row is priced again if its true weight is this many times what was assumed. In an ill-conditioned
// basis that holds for thousands of rows, so a step tries only so many.
constexpr double kFlattered = 4;
constexpr int kMostRowsTried = 20;
constexpr std::int64_t kWorkPerBreakpoint = 10;

class DualSimplex {
 public:
  DualSimplex(BasicSolution& solution, const Hooks& hooks)
      : solution_(solution),
        primal_(solution.primal),
        dual_(solution.dual),
        weights_(solution.edge_weights),
        hooks_(hooks),
        scores_(solution.size()) {}

  Outcome run() {
    restart();
    for (std::int64_t steps = most_steps(solution_); steps > 0; --steps) {
      if (solution_.refresh()) {
        solution_.compute_primal(Accuracy::rough);
        restart();
      }
      if (hooks_.cuts_off && scores_.best() >= 0 && hooks_.cuts_off()) return Outcome::stopped;
      const int leaving = choose_row();
      if (leaving < 0) return Outcome::optimal;
      if (hooks_.stops && hooks_.stops()) return Outcome::stopped;
      const Limited& x = primal_[leaving];
      const double direction = x.value < x.lower ? 1 : -1;
      const Line& row = solution_.price();
      const Block block = ratio_test(row, direction, x.violation());
      if ((!block || std::abs(block.rate) < kSafePivot) && solution_.distrust_factors()) continue;
      if (block && std::abs(block.rate) >= kSafePivot) {
        pivot(leaving, row, direction, block);
      } else if (hooks_.proves_infeasible && hooks_.proves_infeasible(leaving, direction)) {
        return Outcome::infeasible;
      } else if (block) {
        pivot(leaving, solution_.row(leaving), direction, block);
      } else {
        weights_[leaving] = kInfinity;
        score(leaving);
      }
    }
    return Outcome::failed;
  }

 private:
  void score(int k) {
    scores_.set(k, primal_[k].violation(), primal_.tolerance,
                weights_[k] + static_cast<double>(weights_[k] == 0));
  }

  void restart() {
    dual_.shift();
    for (int k = 0; k < solution_.size(); ++k) {
      if (solution_.is_basic(k)) {
        score(k);
      } else {
        scores_.set(k, 0, 0, 1);
      }
    }
  }

  // Leaves the row of B⁻¹ in the solution.
  int choose_row() {
    for (int k = scores_.best(), tries = 1; k >= 0; ++tries) {
      const double assumed = weights_[k] > 0 ? weights_[k] : 1;
      weights_[k] = std::max(kLeastWeight, squared_norm(solution_.inverse_row(k)));
      if (weights_[k] <= kFlattered * assumed || tries == kMostRowsTried) return k;
      score(k);
      if (const int before = std::exchange(k, scores_.best()); k == before) return k;
    }
    return -1;
  }

  Block ratio_test(const Line& row, double direction, double slope) {
    const Block block = flipping_.run(primal_, dual_, row, direction, slope, kSafePivot);
    solution_.count_work(kWorkPerBreakpoint * flipping_.breakpoints());
    return block ? block : flipping_.run(primal_, dual_, row, direction, slope, kLeastPivot);
  }

  void flip() {
    const SparseMatrix& A = solution_.form().A;
    int entries = 0;
    for (const Entry& flip : flipping_.flips()) entries += A.count(flip.index);
    Entry* end = flipped_.open(entries);
    for (const auto [k, bound] : flipping_.flips()) {
      const double change = bound - primal_[k].value;
      for (int p = A.start[k]; p < A.start[k + 1]; ++p) *end++ = {A.index[p], change * A.value[p]};
      solution_.settle(k, bound);
    }
    flipped_.close(end);
    for (const auto [k, change] : solution_.solve(flipped_)) {
      primal_[k].value -= change;
      score(k);
    }
  }

  void pivot(int leaving, const Line& row, double direction, const Block& block) {
    const int entering = block.index;
    const lu::PairLine& column = solution_.column_and_edge(entering);
    if (!solution_.exchange(entering, leaving, block.rate)) return;
    const double dual_step = direction * block.step;
    dual_.move(row, dual_step);
    dual_[leaving].value = dual_step;
    dual_[entering].value = 0;

    // Flips come last, in the new basis, where they take back their share of this step.
    const double bound = primal_[leaving].limit(-direction);
    const double step = (primal_[leaving].value - bound) / block.rate;
    const double weight = weights_[leaving] / (block.rate * block.rate), twice_inverse = 2 / block.rate;
    for (const auto& [k, solved] : column) {
      const double alpha = solved[0], tau = solved[1], old = weights_[k];
      primal_[k].value -= step * alpha;
      weights_[k] = std::max(kLeastWeight, old + alpha * (alpha * weight - twice_inverse * tau)) *
                    static_cast<double>(old != 0);
      score(k);
    }
    solution_.settle(leaving, bound);
    score(leaving);
    primal_[entering].value += step;
    weights_[entering] = std::max(kLeastWeight, weight);
    score(entering);
    if (!flipping_.flips().empty()) flip();
    perturbation_.note(block, dual_);
  }

  BasicSolution& solution_;
  Side &primal_, &dual_;
  std::vector<double>& weights_;
  const Hooks& hooks_;
  Scores scores_;
  BoundFlipping flipping_;
  Perturbation perturbation_;
  Line flipped_;
};

}  // namespace

Outcome dual_simplex(BasicSolution& solution, const Hooks& hooks) {
  std::ranges::replace(solution.edge_weights, kInfinity, 0.0);  // rows that an earlier run gave up
  return DualSimplex(solution, hooks).run();
}

}  // namespace dikin::simplex
