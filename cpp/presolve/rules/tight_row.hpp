// If a column's cost pushes it against one row alone, and that row stops it before its own bound does, the
// row is an equation. That pays for a row of two entries, such as x ≤ M·y, since one of them can then go.
#pragma once

#include "presolve/rules/doubleton_equation.hpp"
#include "presolve/rules/forcing_row.hpp"

namespace dikin::presolve {

// The column lost the bound that it is pushed towards, so the row's dual has the sign of this side.
struct TightRow {
  int i;
  Place side;

  void undo(Answer& answer) const {
    if (answer.basis && answer.basis->rows[i] != Place::basic) answer.basis->rows[i] = side;
  }
};

inline bool remove_tight_row(Workspace& lp, int j) {
  const auto may_be_tight = [&](const Entry& entry) { return lp.row(entry.index).size() == 2; };
  if (std::ranges::none_of(lp.column(j), may_be_tight)) return false;
  const std::optional<Stop> stop = only_stop(lp, j);
  if (!stop) return false;
  const auto [i, twin, a] = *stop->entry;
  const Range sides = lp.row_bounds(i), bounds = lp.bounds(j);
  if (lp.row(i).size() != 2 || sides.is_point()) return false;
  const Sides implied = needless(bounds, implied_range(lp.summary(i), sides, a, bounds));
  if (!implied.has(stop->towards)) return false;
  lp.trail.push(TightRow{i, times(stop->towards, a)});
  lp.set_row_bounds(i, {stop->bound, stop->bound});
  lp.set_bounds(
      j, stop->towards == Place::lower ? Range{-kInfinity, bounds.upper} : Range{bounds.lower, kInfinity});
  return remove_forcing_row(lp, i) || remove_doubleton_equation(lp, i);
}

}  // namespace dikin::presolve
