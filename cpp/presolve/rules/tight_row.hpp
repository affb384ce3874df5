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

inline bool remove_tight_row(Workspace& program, int j) {
  const auto may_be_tight = [&](const Entry& entry) { return program.row(entry.index).size() == 2; };
  if (std::ranges::none_of(program.column(j), may_be_tight)) return false;
  const std::optional<Stop> stop = only_stop(program, j);
  if (!stop) return false;
  const auto [i, twin, a] = *stop->entry;
  const Range sides = program.row_bounds(i), bounds = program.bounds(j);
  if (program.row(i).size() != 2 || sides.is_point()) return false;
  const Sides implied = needless(bounds, implied_range(program.summary(i), sides, a, bounds));
  if (!implied.has(stop->towards)) return false;
  program.trail.push(TightRow{i, times(stop->towards, a)});
  program.set_row_bounds(i, {stop->bound, stop->bound});
  program.set_bounds(
      j, stop->towards == Place::lower ? Range{-kInfinity, bounds.upper} : Range{bounds.lower, kInfinity});
  return remove_forcing_row(program, i) || remove_doubleton_equation(program, i);
}

}  // namespace dikin::presolve
