#include "vertex/ranging.hpp"

#include <stdexcept>

#include "vertex/tableau.hpp"

namespace dikin {
namespace vertex {
namespace {

// How far a number may fall, and rise.
struct Leeway {
  double down, up;
};

Leeway leeway(const Side& side, const Line& line) {
  return {side.reach(line, -1, kInfinity, 0, kLeastPivot), side.reach(line, 1, kInfinity, 0, kLeastPivot)};
}

void install(Tableau& tableau, const Basis& basis) {
  const int n = tableau.columns();
  bool valid = length(basis.columns) == n && length(basis.rows) == tableau.rows();
  Indices basic;
  for (int k = 0; valid && k < tableau.size(); ++k) {
    const Place place = k < n ? basis.columns[k] : basis.rows[k - n];
    Limited& x = tableau.primal[k];
    if (place == Place::basic) basic.push_back(k);
    x.value = place == Place::lower ? x.lower : place == Place::upper ? x.upper : 0;
    valid = std::isfinite(x.value) && (place != Place::free || x.is_free());
  }
  if (!valid || length(basic) != tableau.rows())
    throw std::invalid_argument("the basis does not fit the problem");
  tableau.choose_basis(basic, kLeastPivot);
  if (!std::all_of(basic.begin(), basic.end(), [&](int k) { return tableau.is_basic(k); })) {
    throw std::invalid_argument("the basis is singular");
  }
  tableau.compute_primal();
  tableau.compute_dual();
}

// A nonbasic cost changes its own reduced cost. Raising a basic one acts like lowering its reduced cost.
Leeway cost_leeway(Tableau& tableau, int j) {
  if (!tableau.is_basic(j)) return leeway(tableau.dual, {{j, 1}});
  const Leeway reduced = leeway(tableau.dual, tableau.row(j));
  return {reduced.up, reduced.down};
}

// An active bound carries the basic values along, and may go as far as the row's other bound.
Leeway active_leeway(Tableau& tableau, int k) {
  const Limited x = tableau.primal[k];
  Leeway found = leeway(tableau.primal, tableau.column(k));
  if (x.value < x.upper) found.up = std::min(found.up, x.room(1));
  if (x.value > x.lower) found.down = std::min(found.down, x.room(-1));
  return found;
}

std::pair<double, double> bound_range(Tableau& tableau, int k) {
  Limited x = tableau.primal[k];
  if (x.is_free()) return {-kInfinity, kInfinity};
  if (!tableau.is_basic(k)) {
    const auto [down, up] = active_leeway(tableau, k);
    return {x.value - down, x.value + up};
  }
  x.clamp();
  if (x.lower == x.upper) return {x.value, x.value};
  return x.room(1) <= x.room(-1) ? std::pair(x.value, kInfinity) : std::pair(-kInfinity, x.value);
}

}  // namespace
}  // namespace vertex

Ranges ranges(const Lp& lp, const Basis& basis, Watch& watch) {
  const int m = lp.rows(), n = lp.columns();
  vertex::Tableau tableau(lp, watch);
  vertex::install(tableau, basis);
  Ranges found{{Vector(n), Vector(n)}, {Vector(m), Vector(m)}};
  for (int j = 0; j < n; ++j) {
    auto [down, up] = vertex::cost_leeway(tableau, j);
    if (lp.maximize) std::swap(down, up);
    found.costs.lower[j] = lp.c[j] - down / tableau.unit(j);
    found.costs.upper[j] = lp.c[j] + up / tableau.unit(j);
  }
  for (int i = 0; i < m; ++i) {
    const auto [lower, upper] = vertex::bound_range(tableau, n + i);
    found.bounds.lower[i] = lower * tableau.unit(n + i);
    found.bounds.upper[i] = upper * tableau.unit(n + i);
  }
  return found;
}

}  // namespace dikin
