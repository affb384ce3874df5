// In an equation of two columns, one takes over the other's bounds. That leaves the other free to substitute.
#pragma once

#include "presolve/rules/free_column.hpp"
#include "presolve/rules/singleton_row.hpp"

namespace dikin::presolve {

inline bool remove_doubleton_equation(Workspace& lp, int i) {
  if (lp.row(i).size() != 2 || !lp.row_bounds(i).is_point()) return false;
  Entry gone = lp.row(i)[0], kept = lp.row(i)[1];
  if (lp.column(gone.index).size() > lp.column(kept.index).size()) std::swap(gone, kept);
  if (std::abs(gone.value) < kSmallestPivot * std::abs(kept.value)) std::swap(gone, kept);
  const double b = lp.row_bounds(i).lower;
  const Range term = lp.bounds(gone.index).times(-gone.value);
  borrow_bounds(lp, i, kept, Range{clean_sum(term.lower, b), clean_sum(term.upper, b)}.over(kept.value));
  substitute(lp, i, gone.index, gone.value, b);
  return true;
}

}  // namespace dikin::presolve
