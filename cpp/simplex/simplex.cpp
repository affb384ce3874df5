#include "simplex/simplex.hpp"

#include "simplex/crash.hpp"
#include "simplex/lazy_rows.hpp"
#include "simplex/sifting.hpp"

namespace dikin::simplex {
namespace {

// Each phase leaves smaller errors for the other side. More rounds than this only trade rounding errors.
constexpr int kMostRounds = 10;
// Far from the optimum, good pivots and few ties matter more than small errors.
constexpr double kColdTolerance = 1e-7, kColdSlack = 1e-6, kPerturbation = 1e-4;
// So the first rounds after that have a slack of so many tolerances. The later ones have one.
constexpr double kEarlySlack = 100;
constexpr int kEarlyRounds = 2;
// Many clearly wrong reduced costs are mended sooner by flips and the dual method than by a primal step each.
constexpr int kFewFlips = 10;
constexpr double kClearlyWrong = 1e-3;

// If every reduced cost that is past its limit by more than `least` belongs to a variable with another bound,
// moves those there, and says so.
bool flip_to_dual_feasibility(BasicSolution& solution, double least) {
  Indices wrong;
  for (int k = 0; k < solution.size(); ++k) {
    if (!(solution.dual[k].violation() > least)) continue;
    if (std::isinf(solution.primal[k].limit(-solution.dual[k].value))) return false;
    wrong.push_back(k);
  }
  for (const int k : wrong) solution.settle(k, solution.primal[k].limit(-solution.dual[k].value));
  return !wrong.empty();
}

void settle_by_reduced_costs(BasicSolution& solution) {
  for (int k = 0; k < solution.size(); ++k) {
    if (solution.is_basic(k)) continue;
    const double z = solution.dual[k].value;
    solution.settle_on_bound(k, z == 0 ? 0 : solution.primal[k].limit(-z));
  }
  solution.compute_primal(Accuracy::rough);
}

// Ties among reduced costs make steps of length zero, which gain nothing.
void perturb_costs(BasicSolution& solution) {
  Perturbation perturbation;
  for (int k = 0; k < solution.size(); ++k) {
    const Limited& x = solution.primal[k];
    double& z = solution.dual[k].value;
    if (solution.is_basic(k) || x.is_free()) continue;
    const bool upward =
        x.upper == kInfinity || (x.lower > -kInfinity && (z == 0 ? x.value == x.lower : z > 0));
    z += (upward ? 1 : -1) * kPerturbation * (1 + std::abs(solution.form().cost[k])) *
         perturbation.next_factor();
  }
}

// Phase 1 by a subproblem (Koberstein 2005, section 4.3). With finite bounds at zero and infinite ones at ±1,
// every basis is dual feasible, and the objective is minus the sum of the true dual infeasibilities.
Outcome find_dual_feasibility(BasicSolution& solution, const Hooks& hooks) {
  constexpr double kFreeBound = 1000;  // brings free variables into the basis first
  const std::vector<Limited> bounds = solution.primal.items;
  for (Limited& x : solution.primal.items) {
    const double far = x.is_free() ? kFreeBound : 1;
    x = {0, x.lower == -kInfinity ? -far : 0, x.upper == kInfinity ? far : 0};
  }
  settle_by_reduced_costs(solution);
  const Outcome outcome = dual_simplex(solution, hooks);
  solution.primal.items = bounds;
  return outcome;
}

}  // namespace

void compute_values(BasicSolution& solution) {
  do {
    if (solution.is_distrusted()) solution.refresh();
    for (int k = 0; k < solution.size(); ++k) {  // a repair can leave a variable between its bounds
      if (solution.primal[k].is_inside() && !solution.is_basic(k))
        solution.settle_on_bound(k, solution.primal[k].value);
    }
    solution.compute_primal();
    solution.compute_dual();
  } while (solution.is_distrusted());
}

Outcome start_cold(BasicSolution& solution, const Hooks& hooks) {
  for (Side* side : {&solution.primal, &solution.dual}) {
    side->tolerance = kColdTolerance;
    side->slack = kColdSlack;
  }
  crash(solution);
  solution.compute_dual(Accuracy::rough);
  perturb_costs(solution);
  const bool sifts = is_worth_sifting(solution);
  if (sifts) fix_outside_first_working_set(solution);
  const Hooks without_proofs{.stops = hooks.stops};
  flip_to_dual_feasibility(solution, kColdTolerance);
  Outcome outcome =
      solution.dual.is_violated() ? find_dual_feasibility(solution, without_proofs) : Outcome::optimal;
  settle_by_reduced_costs(solution);
  if (outcome != Outcome::stopped && !sifts && !pivot_on_few_rows(solution, hooks))
    outcome = Outcome::stopped;
  if (outcome != Outcome::stopped) outcome = dual_simplex(solution, sifts ? without_proofs : hooks);
  if (sifts) release_columns(solution);
  solution.primal.tolerance = solution.dual.tolerance = kTolerance;
  return outcome;
}

Outcome optimise(BasicSolution& solution, const Hooks& hooks) {
  bool has_ray = false;
  for (int round = 0;; ++round) {
    compute_values(solution);
    for (Side* side : {&solution.primal, &solution.dual})
      side->slack = (round < kEarlyRounds ? kEarlySlack : 1) * side->tolerance;
    if (round == 0 && !hooks.is_near_optimum && solution.dual.violations() > kFewFlips &&
        flip_to_dual_feasibility(solution, kClearlyWrong))
      solution.compute_primal();
    const bool infeasible = solution.primal.is_violated();
    if (round == kMostRounds || !(infeasible || (!has_ray && solution.dual.is_violated())))
      return has_ray ? Outcome::unbounded : Outcome::optimal;
    const std::int64_t before = solution.pivots();
    if (infeasible) {
      const Outcome outcome = dual_simplex(solution, hooks);
      if (outcome != Outcome::optimal) return outcome;
      if (has_ray || solution.pivots() > before) continue;
      solution.compute_dual();
    }
    const Outcome outcome = primal_simplex(solution, hooks);
    has_ray = outcome == Outcome::unbounded;
    if (outcome != Outcome::optimal && !has_ray) return outcome;
  }
}

}  // namespace dikin::simplex
