// In an equation of two columns, one takes over the other's bounds. That leaves the other free to substitute.
#pragma once

#include "presolve/rules/free_column.hpp"
#include "presolve/rules/singleton_row.hpp"

namespace dikin::presolve {

inline bool remove_doubleton_equation(Workspace& program, int i) {
  if (program.row(i).size() != 2 || !program.row_bounds(i).is_point()) return false;
  Entry gone = program.row(i)[0], survivor = program.row(i)[1];
  if (program.column(gone.index).size() > program.column(survivor.index).size()) std::swap(gone, survivor);
  if (program.is_curved(gone.index)) std::swap(gone, survivor);
  if (std::abs(gone.value) < kSmallestPivot * std::abs(survivor.value)) std::swap(gone, survivor);
  if (program.is_curved(gone.index)) return false;
  const double b = program.row_bounds(i).lower;
  const Range term = program.bounds(gone.index).times(-gone.value);
  borrow_bounds(program, i, survivor,
                Range{clean_sum(term.lower, b), clean_sum(term.upper, b)}.over(survivor.value));
  substitute(program, i, gone.index, gone.value, b);
  return true;
}

}  // namespace dikin::presolve
