// A column whose reduced cost has the same sign for all feasible duals sits at the bound of that sign. That
// covers empty columns.
#pragma once

#include "presolve/rules/fixed_column.hpp"

namespace dikin::presolve {

// Rows that were dropped because column j, which has no cost, can always move far enough to satisfy them.
struct AbsorbedRows {
  struct Row {
    int i;
    double a;
    Range bounds;
    Entries entries;
  };
  int j;
  Range bounds;
  std::span<const Row> rows;

  void undo(Answer& answer) const {
    answer.x[j] = answer.basis ? bounds.at(bounds.rest()) : answer.bound(bounds.nearest(0));
    int tightest = -1;
    Place side = Place::basic;
    for (const Row& row : rows) {
      const double activity = Answer::dot(row.entries, answer.x);
      const double lacking = answer.bounds(row.bounds).nearest(activity) - activity;
      if (lacking == 0) continue;
      answer.x[j] += lacking / row.a;
      tightest = row.i;
      side = side_of(lacking);
    }
    if (!answer.basis) return;
    answer.basis->columns[j] = tightest < 0 ? bounds.rest() : Place::basic;
    if (tightest >= 0) answer.basis->rows[tightest] = side;
  }
};

// Column j can move in this direction for ever, and no row objects.
inline void follow_endless_column(Workspace& program, int j, double direction) {
  if (program.cost(j) != 0) return program.suspect(Suspicion::unbounded, {{j, direction}});
  std::vector<AbsorbedRows::Row> rows;
  while (!program.column(j).empty()) {
    const auto [i, twin, a] = program.column(j).back();
    rows.push_back({i, a, program.row_bounds(i), program.trail.keep(program.row(i))});
    program.remove_row(i);
  }
  program.trail.push(AbsorbedRows{j, program.bounds(j), program.trail.keep<AbsorbedRows::Row>(rows)});
  program.remove_column(j);
}

inline bool remove_dominated_column(Workspace& program, int j) {
  const double c = program.cost(j);
  bool may_fall = c >= 0, may_rise = c <= 0;
  Range reduced{c, c};
  // An end of the reduced cost proves nothing once it is infinite, or if the column lacks that bound.
  const Range bounds = program.bounds(j), lost{bounds.lower > -kInfinity ? -kInfinity : kInfinity,
                                               bounds.upper < kInfinity ? kInfinity : -kInfinity};
  for (const auto& [i, twin, a] : program.column(j)) {
    const Range sides = program.row_bounds(i).ordered_for(a);
    may_fall &= std::isinf(sides.lower);
    may_rise &= std::isinf(sides.upper);
    const RowSummary* row = program.cheap_summary(i);
    const Range term = row != nullptr ? row->dual.times(a) : Range{-kInfinity, kInfinity};
    reduced = {reduced.lower - term.upper - kTolerated * std::abs(term.upper),
               reduced.upper - term.lower + kTolerated * std::abs(term.lower)};
    if (!(may_fall | may_rise | (reduced.lower > lost.lower) | (reduced.upper < lost.upper))) return false;
  }
  if (may_fall && may_rise) {
    follow_endless_column(program, j, 0);
  } else if (may_fall || may_rise) {
    const double bound = may_fall ? bounds.lower : bounds.upper;
    std::isinf(bound) ? follow_endless_column(program, j, may_fall ? -1 : 1) : fix_column(program, j, bound);
  } else if (reduced.lower > 0 && bounds.lower > -kInfinity) {
    fix_column(program, j, bounds.lower);
  } else if (reduced.upper < 0 && bounds.upper < kInfinity) {
    fix_column(program, j, bounds.upper);
  } else {
    return false;
  }
  return true;
}

}  // namespace dikin::presolve
