// The bounds that a row, with the bounds of its other columns, puts on a column.
#pragma once

#include "presolve/workspace.hpp"

namespace dikin::presolve {

// The range that a row and its other columns leave for the column with coefficient a and these bounds.
inline Range implied_range(const RowSummary& row, Range row_bounds, double a, Range bounds) {
  // A term that dwarfs the others would take their digits with it when it is subtracted from the sum.
  constexpr double kDwarfs = 1e6;
  const Range own = bounds.times(a);
  const auto others = [](double sum, double size, int endless, double term, double infinity) {
    if (term == infinity) return endless > 1 ? infinity : sum;
    return endless > 0 || (std::abs(term) > kDwarfs && std::abs(term) > (1 - 1 / kDwarfs) * size)
               ? infinity
               : sum - term;
  };
  const double least = others(row.finite.lower, row.size.lower, row.endless_down, own.lower, -kInfinity);
  const double most = others(row.finite.upper, row.size.upper, row.endless_up, own.upper, kInfinity);
  return Range{row_bounds.lower - most, row_bounds.upper - least}.over(a);
}

inline bool implies_bounds(const RowSummary& row, Range row_bounds) {
  return (row.endless_down <= 1 && row_bounds.upper < kInfinity) ||
         (row.endless_up <= 1 && row_bounds.lower > -kInfinity);
}

// Which of a column's bounds cannot bind while it stays in the implied range.
inline Sides needless(Range bounds, Range implied) {
  return {implied.lower >= bounds.lower - kRounding * std::abs(bounds.lower),
          implied.upper <= bounds.upper + kRounding * std::abs(bounds.upper)};
}

inline bool is_implied_free(Workspace& program, int j) {
  const Range bounds = program.bounds(j);
  bool lower = bounds.lower == -kInfinity, upper = bounds.upper == kInfinity;
  for (const auto& [i, twin, a] : program.column(j)) {
    if (lower && upper) break;
    const RowSummary* row = program.cheap_summary(i);
    if (row == nullptr || !implies_bounds(*row, program.row_bounds(i))) continue;
    const Sides sides = needless(bounds, implied_range(*row, program.row_bounds(i), a, bounds));
    lower = lower || sides.lower;
    upper = upper || sides.upper;
  }
  return lower && upper;
}

// The tightest bounds that any one row implies for a column, and those rows.
struct ImpliedBounds {
  Range range{-kInfinity, kInfinity};
  int lower_row = -1, upper_row = -1;
};

inline std::vector<ImpliedBounds> implied_bounds(Workspace& program) {
  std::vector<ImpliedBounds> columns(program.column_count());
  for (int i = 0; i < program.row_count(); ++i) {
    if (program.row(i).empty()) continue;
    program.spend(length(program.row(i)));
    const RowSummary row = program.summary(i);
    const Range sides = program.row_bounds(i);
    if (!implies_bounds(row, sides)) continue;
    for (const auto& [j, twin, a] : program.row(i)) {
      const Range implied = implied_range(row, sides, a, program.bounds(j));
      ImpliedBounds& best = columns[j];
      best.lower_row = implied.lower > best.range.lower ? i : best.lower_row;
      best.upper_row = implied.upper < best.range.upper ? i : best.upper_row;
      best.range = {std::max(best.range.lower, implied.lower), std::min(best.range.upper, implied.upper)};
    }
  }
  return columns;
}

}  // namespace dikin::presolve
