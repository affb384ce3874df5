// Crossover (Megiddo 1991; Bixby and Saltzman 1994). Rounding the interior point to a complementary one makes
// it exactly optimal for an LP with slightly shifted data. Pushes find an optimal basis of that LP, and the
// simplex method mends what the shifts have caused.
#include "vertex/crossover.hpp"

#include <numeric>

#include "vertex/push.hpp"

namespace dikin::vertex {
namespace {

using namespace simplex;

// How far a scaled value may pass its limit: the usual amount, and the most for an LP with huge values.
constexpr double kLoosestTolerance = 1e-7;
constexpr double kRounding = 1e-15;
// The first basis leaves out columns that are this close to dependent. Pushes bring in any that are needed.
constexpr double kFirstPivot = 1e-3;
// Along a chain of rows, such as a store's level hour by hour, small pivots multiply. If a solve then grows
// by the first factor, the basis is chosen again with the second threshold.
constexpr double kMostGrowth = 1e8, kCarefulPivot = 0.1;

// ⌊log₂ size⌋ for a size that is not negative, several times quicker than std::ilogb.
int exponent(double size) {
  return static_cast<int>(std::bit_cast<std::uint64_t>(size) >> 52 & 0x7ff) - 1023;
}

// The sizes of one side's values.
struct Sizes {
  double most = 0, log_sum = 0;
  int count = 0;

  void add(double size) {
    if (!(size > 0 && size < kInfinity)) return;
    most = std::max(most, size);
    log_sum += exponent(size);
    ++count;
  }
  double typical() const { return count > 0 ? std::exp2(log_sum / count) : 1.0; }
  double tolerance() const {
    return std::min(std::max(kTolerance * (most > 0 ? std::min(most, 1.0) : 1.0), kRounding * most),
                    kLoosestTolerance);
  }
};

// Of each distance to a bound and its multiplier, sets the smaller to zero, as judged by their typical sizes.
void make_complementary(BasicSolution& state) {
  Sizes primal, dual;
  for (int k = 0; k < state.size(); ++k) {
    const Limited& x = state.primal[k];
    const double z = state.dual[k].value;
    if (x.lower == x.upper) {  // it is at its bound even if its multiplier is only noise
      dual.most = std::max(dual.most, std::abs(z));
    } else if (x.distance(-z) < std::abs(z)) {
      dual.add(std::abs(z));
    } else {
      primal.add(std::abs(x.value));
    }
  }
  state.primal.slack = state.primal.tolerance = primal.tolerance();
  state.dual.slack = state.dual.tolerance = dual.tolerance();
  const double exchange_rate = primal.typical() / dual.typical();
  for (int k = 0; k < state.size(); ++k) {
    Limited& x = state.primal[k];
    double& z = state.dual[k].value;
    if (std::abs(z) > state.dual.tolerance && x.distance(-z) < exchange_rate * std::abs(z)) {
      x.value = x.limit(-z);
      continue;
    }
    z = 0;
    if (x.value < x.lower + state.primal.tolerance) x.value = x.lower;
    if (x.value > x.upper - state.primal.tolerance) x.value = x.upper;
  }
}

// The variables with no reduced cost, those furthest from a bound first: they are the likeliest to stay
// basic.
Indices basis_candidates(const BasicSolution& state) {
  // Sorting by exponent alone is fine enough, and takes linear time.
  constexpr int kClasses = 64;
  const auto class_of = [&](int k) {
    const double distance = std::min(state.primal[k].distance(1), state.primal[k].distance(-1));
    return kClasses / 2 - std::clamp(exponent(distance), 1 - kClasses / 2, kClasses / 2);
  };
  std::array<int, kClasses + 1> start{};
  std::vector<std::pair<int, int>> classed;
  classed.reserve(state.size());
  for (int k = 0; k < state.size(); ++k) {
    if (state.dual[k].value != 0) continue;
    // An active row would take its place at once, ahead of better columns. It gets it anyway if none does.
    if (k >= state.columns() && !state.primal[k].is_inside()) continue;
    classed.emplace_back(k, class_of(k));
    ++start[classed.back().second + 1];
  }
  for (int c = 0; c < kClasses; ++c) start[c + 1] += start[c];
  Indices sorted(classed.size());
  for (const auto& [k, c] : classed) sorted[start[c]++] = k;
  return sorted;
}

void choose_first_basis(BasicSolution& state, const Indices& candidates) {
  state.choose_basis(candidates, kFirstPivot);
  if (largest(state.multipliers(Vector::Ones(state.size()))) > kMostGrowth)
    state.choose_basis(candidates, kCarefulPivot);
}

using Stops = std::function<bool()>;

bool push_duals(BasicSolution& state, const Stops& stops) {
  for (int k = state.size() - 1; k >= 0; --k) {
    while (state.is_basic(k) && std::abs(state.dual[k].value) > state.dual.tolerance) {
      if (stops && stops()) return false;
      if (state.refresh()) continue;
      const double z = state.dual[k].value, direction = z > 0 ? -1 : 1;
      const Line& row = state.row(k);
      push_dual(state, k, row, direction, state.dual.first_block(row, direction, std::abs(z)));
    }
  }
  return true;
}

// A free variable enters the basis in whichever direction blocks sooner. If neither does, the feasible set
// holds a line and has no vertex, and the variable goes to zero.
bool push_free(BasicSolution& state, int k, const Line& column) {
  const Block up = state.primal.first_block(column, -1, kInfinity);
  const Block down = state.primal.first_block(column, 1, kInfinity);
  if (!up && !down) return push_primal(state, k, column, -1, {.step = state.primal[k].value}, 0);
  return push_primal(state, k, column, up.step < down.step ? 1 : -1, up.step < down.step ? up : down, 0);
}

bool push_bounded(BasicSolution& state, int k, const Line& column) {
  const Limited x = state.primal[k];
  const double direction = x.distance(1) < x.distance(-1) ? 1 : -1;
  const Block block = state.primal.first_block(column, -direction, x.distance(direction));
  return push_primal(state, k, column, direction, block, x.limit(direction));
}

bool push_primals(BasicSolution& state, const Indices& variables, const Stops& stops = {}) {
  for (const int k : variables) {
    for (bool done = state.is_basic(k) || !state.primal[k].is_inside(); !done;) {
      if (stops && stops()) return false;
      state.refresh();
      if (state.is_basic(k)) break;
      done = (state.primal[k].is_free() ? push_free : push_bounded)(state, k, state.column(k));
    }
  }
  return true;
}

}  // namespace

bool push_to_basis(BasicSolution& state, const Point& point, bool guess, const Indices& suggested,
                   const Stops& stops) {
  state.set_primal(point.x);
  state.set_dual(point.y, true);
  make_complementary(state);
  choose_first_basis(state, !guess ? Indices() : suggested.empty() ? basis_candidates(state) : suggested);
  // In the LP's own order, neighbouring pushes touch the same rows.
  Indices all(state.size());
  std::iota(all.begin(), all.end(), 0);
  return push_duals(state, stops) && push_primals(state, all, stops);
}

Outcome reach_vertex(BasicSolution& state, const Hooks& hooks) {
  const Outcome outcome = optimise(state, hooks);
  if (outcome != Outcome::optimal) return outcome;
  Indices free;
  for (int k = 0; k < state.size(); ++k) {
    if (state.primal[k].is_free() && !state.is_basic(k)) free.push_back(k);
  }
  const std::int64_t before = state.pivots();
  push_primals(state, free);
  return state.pivots() == before ? outcome : optimise(state, hooks);
}

}  // namespace dikin::vertex
