// A row that can only just reach its bound fixes all its columns. One that cannot reach it is a conflict.
#pragma once

#include "presolve/rules/fixed_column.hpp"

namespace dikin::presolve {

struct ForcingRow {
  int i;
  double side;  // +1 at the row's lower bound, and −1 at its upper: the sign of its dual
  Entries row;

  // The smallest dual that gives every reduced cost the sign of its column's bound. The column that sets it
  // has none left, and takes the row's place in the basis.
  void undo(Answer& answer) const {
    double size = 0;
    int entering = -1;
    for (const auto& [j, twin, a] : row) {
      if (answer.basis) answer.basis->columns[j] = side_of(-side * a);
      if (const double needed = side * answer.z[j] / a; needed > size) {
        size = needed;
        entering = j;
      }
    }
    if (entering < 0) return;
    answer.add_to_dual(i, row, side * size);
    if (!answer.basis) return;
    answer.z[entering] = 0;
    answer.basis->columns[entering] = Place::basic;
    answer.basis->rows[i] = side_of(side);
  }
};

inline bool remove_forcing_row(Workspace& program, int i) {
  const RowSummary& summary = program.summary(i);
  const Range activity = summary.activity(), bounds = program.row_bounds(i);
  for (const double side : {1.0, -1.0}) {
    const double spare = side > 0 ? activity.upper - bounds.lower : bounds.upper - activity.lower;
    const double size = program.row_scale(i) + (side > 0 ? summary.size.upper : summary.size.lower);
    if (spare > kRounding * size) continue;
    if (spare < -kTolerated * (size + std::min(program.row(i).empty() ? 1 : summary.largest, 1.0))) {
      program.suspect(Suspicion::infeasible, {{i, side}});
      return true;
    }
    const Entries row = program.trail.keep(program.row(i));
    program.trail.push(ForcingRow{i, side, row});
    program.remove_row(i);
    for (const auto& [j, twin, a] : row)
      fix_column(program, j, side * a > 0 ? program.bounds(j).upper : program.bounds(j).lower);
    return true;
  }
  return false;
}

}  // namespace dikin::presolve
