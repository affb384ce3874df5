// An inequality is dropped if it holds within the bounds that other rows imply for its columns. Its dual is
// zero, so there is nothing to undo.
#pragma once

#include "presolve/implied_bounds.hpp"

namespace dikin::presolve {

// Whether `sign` times row i's activity can never exceed `limit`.
inline bool is_never_above(const Workspace& program, int i, double sign, double limit,
                           const std::vector<ImpliedBounds>& implied) {
  if (limit == kInfinity) return true;
  const auto counts = [&](int source) {
    return source >= 0 && source != i && !program.row_queue.is_gone(source);
  };
  double most = 0, size = program.row_scale(i);
  for (const auto& [j, twin, a] : program.row(i)) {
    const auto& [range, lower_row, upper_row] = implied[j];
    const Range own = program.bounds(j);
    const double bound = sign * a > 0
                             ? (range.upper < own.upper && counts(upper_row) ? range.upper : own.upper)
                             : (range.lower > own.lower && counts(lower_row) ? range.lower : own.lower);
    if (std::isinf(bound)) return false;
    most += sign * a * bound;
    size += std::abs(a * bound);
  }
  return most <= limit + kRounding * size;
}

inline void remove_implied_rows(Workspace& program, const std::vector<ImpliedBounds>& implied) {
  for (int i = 0; i < program.row_count(); ++i) {
    const Range sides = program.row_bounds(i);
    if (program.row(i).empty() || sides.is_point()) continue;
    if (is_never_above(program, i, 1, sides.upper, implied) &&
        is_never_above(program, i, -1, -sides.lower, implied))
      program.remove_row(i);
  }
}

}  // namespace dikin::presolve
