// The primal simplex method (Dantzig 1947). A step moves a nonbasic variable q whose reduced cost has the
// wrong sign. The basic ones follow along α = B⁻¹a_q, until one reaches a bound and leaves, or q reaches its
// own.
//
// Pricing is Devex (Harris 1973): the greatest reduced cost² / w, where w estimates the squared length of an
// edge in the variables that were nonbasic at the start, the reference framework.
#include "simplex/phase.hpp"
#include "simplex/scores.hpp"
#include "simplex/sifting.hpp"

namespace dikin::simplex {
namespace {

// The framework starts anew after a few chosen edges whose weights were this many times too large.
constexpr double kStaleWeight = 10;
constexpr int kMostStale = 3;
// While sifting, all columns are priced again after this many times the work of doing so.
constexpr std::int64_t kWorkBetweenPricings = 20;

class PrimalSimplex {
 public:
  PrimalSimplex(BasicSolution& solution, const Hooks& hooks)
      : solution_(solution),
        primal_(solution.primal),
        dual_(solution.dual),
        hooks_(hooks),
        set_size_(working_set_size(solution, hooks.is_near_optimum)),
        scores_(solution.size()),
        weights_(solution.size()),
        in_reference_(solution.size()) {
    perturbation_.only = [&solution](int k) { return solution.is_basic(k); };
  }

  ~PrimalSimplex() {
    if (is_sifting_) solution_.price_all();
  }
  PrimalSimplex(const PrimalSimplex&) = delete;
  PrimalSimplex& operator=(const PrimalSimplex&) = delete;

  Outcome run() {
    primal_.shift();
    reset_framework();
    score_all();
    for (std::int64_t steps = most_steps(solution_); steps > 0; --steps) {
      if (solution_.refresh()) {
        primal_.shift();
        if (solution_.work() >= next_pricing_) price_all();
      }
      int entering = scores_.best();
      if (entering < 0 && is_sifting_) {
        price_all();
        entering = scores_.best();
      }
      if (entering < 0) return Outcome::optimal;
      if (hooks_.stops && hooks_.stops()) return Outcome::stopped;
      const double direction = dual_[entering].value < 0 ? 1 : -1;
      const Line& column = solution_.column(entering);
      const Block block = ratio_test(column, direction, primal_[entering].distance(direction));
      const bool is_doubtful = block.step == kInfinity || (block && std::abs(block.rate) < kSafePivot);
      if (is_doubtful && solution_.distrust_factors()) continue;
      if (is_doubtful && hooks_.proves_unbounded && hooks_.proves_unbounded(entering, direction))
        return Outcome::unbounded;
      if (block) {
        pivot(entering, column, direction, block);
      } else if (block.step < kInfinity) {
        primal_.move(column, -direction * block.step);
        solution_.settle(entering, primal_[entering].limit(direction));
      } else {
        weights_[entering] = kInfinity;
      }
      score(entering);
    }
    return Outcome::failed;
  }

 private:
  void score(int k) { scores_.set(k, dual_[k].violation(), dual_.tolerance, weights_[k]); }

  void price_all() {
    solution_.compute_dual(Accuracy::rough);
    score_all();
  }

  void score_all() {
    if (is_sifting_) {
      scores_ = Scores(solution_.size());
      for (const int j : choose_working_set(solution_, set_size_)) score(j);
      next_pricing_ = solution_.work() + kWorkBetweenPricings * solution_.form().A.entries();
    }
    for (int k = is_sifting_ ? solution_.columns() : 0; k < solution_.size(); ++k) score(k);
  }

  void reset_framework() {
    for (int k = 0; k < solution_.size(); ++k) {
      in_reference_[k] = solution_.is_basic(k) ? 0 : 1;
      if (weights_[k] < kInfinity) weights_[k] = 1;
    }
    solution_.count_work(4 * solution_.size());
    stale_weights_ = 0;
  }

  Block ratio_test(const Line& column, double direction, double longest) const {
    const Block block = primal_.first_block(column, -direction, longest, kSafePivot);
    return block.step < kInfinity ? block : primal_.first_block(column, -direction, longest, kLeastPivot);
  }

  void pivot(int entering, const Line& column, double direction, const Block& block) {
    const int leaving = block.index;
    const Line& row = solution_.row(leaving);
    if (!solution_.exchange(entering, leaving, block.rate)) return;
    const double step = direction * block.step;
    double weight = in_reference_[entering];
    for (const auto [k, alpha] : column) {
      primal_[k].value -= step * alpha;
      weight += in_reference_[k] * alpha * alpha;
      solution_.edge_weights[k] = 0;
    }
    solution_.edge_weights[entering] = 0;
    primal_[entering].value += step;
    solution_.settle(leaving, primal_[leaving].limit(-direction * block.rate));

    stale_weights_ += weights_[entering] > kStaleWeight * std::max(weight, 1.0);
    weight /= block.rate * block.rate;
    const double dual_step = -dual_[entering].value / block.rate;
    for (const auto [k, alpha] : row) {
      dual_[k].value += dual_step * alpha;
      weights_[k] = std::max(weights_[k], weight * alpha * alpha);
      score(k);
    }
    dual_[entering].value = 0;
    dual_[leaving].value = dual_step;
    weights_[leaving] = std::max(weight, 1.0);
    score(leaving);
    if (stale_weights_ > kMostStale) reset_framework();
    perturbation_.note(block, primal_);
  }

  BasicSolution& solution_;
  Side &primal_, &dual_;
  const Hooks& hooks_;
  const int set_size_;
  const bool is_sifting_ = set_size_ > 0;
  Scores scores_;
  std::vector<double> weights_, in_reference_;
  int stale_weights_ = 0;
  std::int64_t next_pricing_ = 0;
  Perturbation perturbation_;
};

}  // namespace

Outcome primal_simplex(BasicSolution& solution, const Hooks& hooks) {
  return PrimalSimplex(solution, hooks).run();
}

}  // namespace dikin::simplex
