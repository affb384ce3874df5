// A row with one entry is a bound on its column.
#pragma once

#include "presolve/workspace.hpp"

namespace dikin::presolve {

// Column j took a bound from row i. If its reduced cost rests on that bound, it belongs to the row's dual.
// It then enters the basis, in place of the row, or of the other column if the row is a doubleton equation.
struct BorrowedBound {
  int i, j;
  double a;
  Sides borrowed;
  Entries row;

  void undo(Answer& answer) const {
    const Place place = answer.column_place(j);
    if (!borrowed.has(place)) return;
    answer.add_to_dual(i, row, answer.z[j] / a);
    answer.z[j] = 0;
    if (!answer.basis) return;
    for (const Entry& entry : row)
      answer.basis->columns[entry.index] = entry.index == j ? Place::basic : times(place, -entry.value / a);
    answer.basis->rows[i] = row.size() == 1 ? times(place, a) : side_of(answer.y[i]);
  }
};

// Narrows a column's bounds to a range that row i implies, and that meets them to within rounding.
inline void borrow_bounds(Workspace& program, int i, Entry entry, Range implied) {
  const int j = entry.index;
  const Range own = program.bounds(j);
  const bool lower = implied.lower > own.lower, upper = implied.upper < own.upper;
  if (!lower && !upper) return;
  program.trail.push(BorrowedBound{i, j, entry.value, {lower, upper}, program.trail.keep(program.row(i))});
  program.set_bounds(j, own.narrowed_to(implied));
}

inline bool remove_singleton_row(Workspace& program, int i) {
  if (program.row(i).size() != 1) return false;
  const Entry entry = program.row(i)[0];
  borrow_bounds(program, i, entry, program.row_bounds(i).over(entry.value));
  program.remove_row(i);
  return true;
}

}  // namespace dikin::presolve
