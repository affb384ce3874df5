// A column whose reduced cost has the same sign for all feasible duals sits at the bound of that sign. That
// covers empty columns.
#pragma once

#include "presolve/rules/fixed_column.hpp"

namespace dikin::presolve {

// A row that was dropped because a column without cost can always move far enough to satisfy it.
struct AbsorbedRow {
  int j;
  double a;
  Range row_bounds;
  Entries row;

  void undo(Answer& answer) const {
    const double activity = Answer::dot(row, answer.x);
    answer.x[j] += (answer.bounds(row_bounds).nearest(activity) - activity) / a;
  }
};

// Column j can move in this direction for ever, and no row objects.
inline void follow_endless_column(Workspace& lp, int j, double direction) {
  if (lp.cost(j) != 0) return lp.suspect(Suspicion::unbounded, {{j, direction}});
  while (!lp.column(j).empty()) {
    const auto [i, twin, a] = lp.column(j).back();
    lp.trail.push(AbsorbedRow{j, a, lp.row_bounds(i), lp.trail.keep(lp.row(i))});
    lp.remove_row(i);
  }
  fix_column(lp, j, lp.bounds(j).nearest(0));
}

inline bool remove_dominated_column(Workspace& lp, int j) {
  const double c = lp.cost(j);
  bool may_fall = c >= 0, may_rise = c <= 0;
  Range reduced{c, c};
  for (const auto& [i, twin, a] : lp.column(j)) {
    const Range sides = lp.row_bounds(i);
    may_fall &= std::isinf(a > 0 ? sides.lower : sides.upper);
    may_rise &= std::isinf(a > 0 ? sides.upper : sides.lower);
    const RowSummary* row = lp.cheap_summary(i);
    const Range term = row != nullptr ? row->dual.times(a) : Range{-kInfinity, kInfinity};
    reduced = {reduced.lower - term.upper - kTolerated * std::abs(term.upper),
               reduced.upper - term.lower + kTolerated * std::abs(term.lower)};
    if (!may_fall && !may_rise && reduced.lower == -kInfinity && reduced.upper == kInfinity) return false;
  }
  const Range bounds = lp.bounds(j);
  if (may_fall && may_rise) {
    follow_endless_column(lp, j, 0);
  } else if (may_fall || may_rise) {
    const double bound = may_fall ? bounds.lower : bounds.upper;
    std::isinf(bound) ? follow_endless_column(lp, j, may_fall ? -1 : 1) : fix_column(lp, j, bound);
  } else if (reduced.lower > 0 && bounds.lower > -kInfinity) {
    fix_column(lp, j, bounds.lower);
  } else if (reduced.upper < 0 && bounds.upper < kInfinity) {
    fix_column(lp, j, bounds.upper);
  } else {
    return false;
  }
  return true;
}

}  // namespace dikin::presolve
