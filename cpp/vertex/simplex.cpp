#include "vertex/simplex.hpp"

namespace dikin::vertex {
namespace {

// Each phase leaves smaller errors for the other side. More rounds than this only trade rounding errors.
constexpr int kMostRounds = 8;
// After this many steps of length zero, values on their limits move inside by some tolerances, to break ties.
constexpr int kLongestStall = 30;
constexpr double kPerturbation = 100;

// Devex pricing (Harris 1973) over a list of the values that are past their limits.
class Pricing {
 public:
  Pricing(const Tableau& tableau, const Side& side, bool prices_basics)
      : side_(side), state_(tableau.size()) {
    for (int k = 0; k < tableau.size(); ++k) state_[k].in_reference = tableau.is_basic(k) == prices_basics;
    note_all();
  }

  void note_all() {
    for (int k = 0; k < length(state_); ++k) note(k);
  }

  void note(int k) {
    if (state_[k].listed || !(side_[k].violation() > side_.tolerance)) return;
    state_[k].listed = true;
    list_.push_back(k);
  }

  // A variable that no step can help is not offered again.
  void give_up(int k) { state_[k].weight = kInfinity; }

  int choose() {
    int best = -1, kept = 0;
    double best_score = 0;
    for (const int k : list_) {
      const double violation = side_[k].violation();
      if (!(violation > side_.tolerance)) {
        state_[k].listed = false;
        continue;
      }
      list_[kept++] = k;
      if (violation * violation > best_score * state_[k].weight) {
        best = k;
        best_score = violation * violation / state_[k].weight;
      }
    }
    list_.resize(kept);
    return best;
  }

  // `chosen`, whose line is `own`, has been swapped for the block, whose line `moved` the priced side.
  void update(int chosen, const Line& own, const Block& block, const Line& moved) {
    double weight = state_[chosen].in_reference ? 1 : 0;
    for (const auto [k, rate] : own) weight += state_[k].in_reference ? rate * rate : 0;
    weight /= block.rate * block.rate;
    for (const auto [k, rate] : moved) {
      state_[k].weight = std::max(state_[k].weight, weight * rate * rate);
      note(k);
    }
    state_[block.index].weight = std::max(weight, 1.0);
    note(block.index);
  }

 private:
  struct State {
    double weight = 1;
    bool listed = false, in_reference = false;
  };
  const Side& side_;
  std::vector<State> state_;
  Indices list_;
};

// The primal and the dual simplex method. One side is priced and brought within its limits, while the ratio
// test keeps the other there.
class Phase {
 public:
  Phase(Tableau& tableau, bool is_dual, const DeadEnd& dead_end)
      : tableau_(tableau),
        is_dual_(is_dual),
        priced_(is_dual ? tableau.primal : tableau.dual),
        kept_(is_dual ? tableau.dual : tableau.primal),
        dead_end_(dead_end),
        pricing_(tableau, priced_, is_dual) {}

  bool run(long most_steps) {
    shift();
    for (long steps = 0; steps < most_steps; ++steps) {
      if (tableau_.refresh()) {
        is_dual_ ? tableau_.compute_primal() : tableau_.compute_dual();
        shift();
        pricing_.note_all();
      }
      const int k = pricing_.choose();
      if (k < 0) return true;
      if (!(is_dual_ ? dual_step(k) : primal_step(k))) return false;
      if (stalled_ > kLongestStall) perturb();
    }
    return false;
  }

 private:
  void shift() {
    for (Limited& item : kept_.items) item.clamp();
  }

  void perturb() {
    constexpr double kGoldenRatio = 0.6180339887498949;  // its multiples spread evenly, and never tie
    const double size = kPerturbation * kept_.tolerance;
    for (int k = 0; k < tableau_.size(); ++k) {
      Limited& item = kept_[k];
      if (tableau_.is_basic(k) == is_dual_ || item.upper - item.lower < 4 * size) continue;
      spread_ += spread_ < 1 - kGoldenRatio ? kGoldenRatio : kGoldenRatio - 1;
      if (item.value < item.lower + kept_.tolerance) item.value = item.lower + size * (1 + spread_);
      if (item.value > item.upper - kept_.tolerance) item.value = item.upper - size * (1 + spread_);
    }
    stalled_ = 0;
  }

  Block ratio_test(const Line& line, double direction, double longest) {
    Block block = kept_.first_block(line, direction, longest);
    if (block.step == kInfinity) block = kept_.first_block(line, direction, longest, kLeastPivot);
    stalled_ = block.step * std::abs(block.rate) < kept_.tolerance && block ? stalled_ + 1 : 0;
    return block;
  }

  bool stop_at_dead_end(int k, double direction) {
    if (tableau_.distrust_factors()) return false;
    pricing_.give_up(k);
    return dead_end_ && dead_end_(k, direction);
  }

  bool dual_step(int leaving) {
    const Limited x = tableau_.primal[leaving];
    const double direction = x.value < x.lower ? 1 : -1, bound = x.limit(-direction);
    const Line& row = tableau_.row(leaving);
    const Block block = ratio_test(row, direction, kInfinity);
    if (!block || (std::abs(block.rate) < kSafePivot && tableau_.distrust_factors())) {
      return !stop_at_dead_end(leaving, direction);
    }
    const Line& column = tableau_.column(block.index);
    if (!tableau_.exchange(block.index, leaving, block.rate)) return true;
    pivot(block.index, leaving, column, (x.value - bound) / block.rate, row, direction * block.step, bound);
    pricing_.update(leaving, row, block, column);
    return true;
  }

  bool primal_step(int entering) {
    const Limited x = tableau_.primal[entering];
    const double z = tableau_.dual[entering].value, direction = z < 0 ? 1 : -1;
    const Line& column = tableau_.column(entering);
    const Block block = ratio_test(column, direction, x.room(direction));
    if (block.step == kInfinity) return !stop_at_dead_end(entering, direction);
    if (!block) {
      tableau_.primal.move(column, direction * block.step);
      tableau_.settle(entering, x.limit(direction));
      return true;
    }
    const Line& row = tableau_.row(block.index);
    if (!tableau_.exchange(entering, block.index, -block.rate)) return true;
    const double bound = tableau_.primal[block.index].limit(direction * block.rate);
    pivot(entering, block.index, column, direction * block.step, row, z / block.rate, bound);
    pricing_.update(entering, column, block, row);
    return true;
  }

  void pivot(int entering, int leaving, const Line& column, double primal_step, const Line& row,
             double dual_step, double bound) {
    tableau_.primal.move(column, primal_step);
    tableau_.primal[entering].value += primal_step;
    tableau_.settle(leaving, bound);
    tableau_.dual.move(row, dual_step);
    tableau_.dual[leaving].value = dual_step;
    tableau_.dual[entering].value = 0;
  }

  Tableau& tableau_;
  bool is_dual_;
  Side &priced_, &kept_;
  const DeadEnd& dead_end_;
  Pricing pricing_;
  int stalled_ = 0;
  double spread_ = 0;
};

bool is_violated(const Side& side) {
  return std::any_of(side.items.begin(), side.items.end(),
                     [&](const Limited& item) { return item.violation() > side.tolerance; });
}

}  // namespace

bool restore_primal(Tableau& tableau, const DeadEnd& dead_end, long most_steps) {
  return Phase(tableau, true, dead_end).run(most_steps);
}

bool optimise(Tableau& tableau) {
  const DeadEnd go_on;
  for (int round = 0;; ++round) {
    do {
      if (tableau.is_distrusted()) tableau.refresh();
      tableau.compute_primal();
      tableau.compute_dual();
    } while (tableau.is_distrusted());
    const bool infeasible = is_violated(tableau.primal);
    if (round == kMostRounds || !(infeasible || is_violated(tableau.dual))) return true;
    if (infeasible) {
      if (!restore_primal(tableau, go_on, step_limit(tableau))) return false;
      tableau.compute_dual();
    }
    if (is_violated(tableau.dual) && !Phase(tableau, false, go_on).run(step_limit(tableau))) return false;
  }
}

}  // namespace dikin::vertex
