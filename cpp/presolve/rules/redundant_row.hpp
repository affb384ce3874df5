// A row bound that the column bounds imply is dropped, and so is a row with no bound left. That covers empty
// rows. The dual of such a row is zero, so there is nothing to undo.
#pragma once

#include "presolve/workspace.hpp"

namespace dikin::presolve {

inline bool remove_redundant_row(Workspace& program, int i) {
  const RowSummary& row = program.summary(i);
  const Range activity = row.activity(), bounds = program.row_bounds(i);
  const bool lower_holds =
      activity.lower >= bounds.lower - kRounding * (program.row_scale(i) + row.size.lower);
  const bool upper_holds =
      activity.upper <= bounds.upper + kRounding * (program.row_scale(i) + row.size.upper);
  if (lower_holds && upper_holds) {
    program.remove_row(i);
    return true;
  }
  // An equation is cheaper for an interior method than either half of it.
  if (bounds.is_point()) return false;
  if (lower_holds && bounds.lower > -kInfinity) program.set_row_bounds(i, {-kInfinity, bounds.upper});
  if (upper_holds && bounds.upper < kInfinity) program.set_row_bounds(i, {bounds.lower, kInfinity});
  return false;
}

}  // namespace dikin::presolve
