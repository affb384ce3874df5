// The dual and the primal simplex method. Each brings one side of a basic solution within its limits, while a
// ratio test keeps the other there. Each first shifts that other side into its limits, so any basis is a
// start.
#pragma once

#include <functional>

#include "simplex/basic_solution.hpp"

namespace dikin::simplex {

enum class Outcome {
  optimal,     // nothing is violated that a pivot could mend
  infeasible,  // a row was accepted as proof
  unbounded,   // an edge was accepted as proof
  stopped,     // by the caller
  failed,      // it took so many pivots that it must be going round in circles
};

// What the caller has to say. Any of these may be empty.
struct Hooks {
  // No pivot can move basic k in this direction, towards its bound. True says that row k proves it.
  std::function<bool(int k, double direction)> proves_infeasible{};
  // Nothing blocks nonbasic k in this direction. True says that its edge proves it.
  std::function<bool(int k, double direction)> proves_unbounded{};
  // Is asked before each pivot.
  std::function<bool()> stops{};
  bool reads_every_pivot = false;  // then the basic solution is up to date whenever stops() is called
  // The dual method asks this between pivots. True says that the duals have passed a cutoff, and stops it.
  std::function<bool()> cuts_off{};
  // The basis comes from crossover. Flips to far bounds would undo its work, and few columns are worth
  // pricing.
  bool is_near_optimum = false;
};

// The values must be computed.
Outcome dual_simplex(BasicSolution& solution, const Hooks& hooks);
Outcome primal_simplex(BasicSolution& solution, const Hooks& hooks);

// A cold start needs about two steps for each row.
inline std::int64_t most_steps(const BasicSolution& solution) {
  return std::int64_t{20} * solution.size() + 1000;
}

// Steps of length zero can go round in a circle. Moving values off their limits, each by a different amount,
// breaks the ties that cause them.
class Perturbation {
 public:
  // The multiples of the golden ratio spread evenly between 1 and 2, and never tie.
  double next_factor() {
    constexpr double kGoldenRatio = 0.6180339887498949;
    return factor_ += factor_ < 2 - kGoldenRatio ? kGoldenRatio : kGoldenRatio - 1;
  }

  // Is told of each step, and perturbs the side after a run of degenerate ones. The shifts of a ratio test
  // can also undo real steps, so a very long phase is perturbed now and then.
  void note(const Block& block, Side& side) {
    degenerate_steps_ = block.step * std::abs(block.rate) < side.slack ? degenerate_steps_ + 1 : 0;
    if (degenerate_steps_ <= kLongestStall && ++steps_ % length(side.items) != 0) return;
    degenerate_steps_ = 0;
    const double size = kSize * side.slack, near = size / 10;
    for (int k = 0; k < length(side.items); ++k) {
      Limited& item = side[k];
      if (item.upper - item.lower < 4 * size || (only && !only(k))) continue;
      if (item.value < item.lower + near) item.value = item.lower + size * next_factor();
      if (item.value > item.upper - near) item.value = item.upper - size * next_factor();
    }
  }

  std::function<bool(int k)> only{};  // if set, the variables that may move

 private:
  static constexpr int kLongestStall = 30;
  static constexpr double kSize = 100;  // in slacks

  double factor_ = 1;
  int degenerate_steps_ = 0;
  std::int64_t steps_ = 0;
};

}  // namespace dikin::simplex
