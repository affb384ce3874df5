// A column with one entry and no cost only widens its row's bounds. In an equation it may have a cost,
// which the other columns then take over.
#pragma once

#include "presolve/workspace.hpp"

namespace dikin::presolve {

struct SlackColumn {
  int i, j;
  double a, cost;
  Range bounds, row_bounds;
  Entries row;  // without the column

  void undo(Answer& answer) const {
    const double others = Answer::dot(row, answer.x);
    answer.z[j] = -a * answer.y[i];
    answer.y[i] += answer.cost(cost) / a;
    if (answer.basis) return undo_at_vertex(answer, *answer.basis, others);
    const Range allowed = answer.bounds(row_bounds).plus(-others).over(a), own = answer.bounds(bounds);
    answer.x[j] = own.nearest(allowed.nearest(own.nearest(0)));
  }

  // The other columns sum to the row's activity less a · x[j].
  void undo_at_vertex(Answer& answer, Basis& basis, double others) const {
    const auto [activity, term] = row_bounds.is_point()
                                      ? std::pair(side_of(answer.y[i]), basis.rows[i])
                                      : split(basis.rows[i], others, row_bounds, bounds.times(-a));
    basis.rows[i] = activity;
    basis.columns[j] = times(term, -a);
    answer.x[j] = term == Place::basic ? (row_bounds.at(activity) - others) / a : bounds.at(basis.columns[j]);
  }
};

inline void absorb_as_slack(Workspace& program, int j) {
  const auto [i, twin, a] = program.column(j)[0];
  const Range sides = program.row_bounds(i), term = program.bounds(j).times(a);
  program.remove_column(j);
  const Entries row = program.trail.keep(program.row(i));
  program.trail.push(SlackColumn{i, j, a, program.cost(j), program.bounds(j), sides, row});
  program.price_row(row, sides.lower, program.cost(j) / a);
  program.set_row_bounds(i, {clean_sum(sides.lower, -term.upper), clean_sum(sides.upper, -term.lower)});
}

inline bool is_slack(const Workspace& program, int j) {
  return program.column(j).size() == 1 && program.cost(j) == 0 && !program.is_curved(j);
}

inline bool remove_slack_column(Workspace& program, int j) {
  // The undo keeps a copy of the row, which for a long row of slacks would be quadratic.
  constexpr std::size_t kLongestRow = 200;
  if (!is_slack(program, j) || program.row(program.column(j)[0].index).size() > kLongestRow) return false;
  absorb_as_slack(program, j);
  return true;
}

// Once duplicate columns are merged, a row has one slack at most, and may be of any length.
inline void remove_merged_slacks(Workspace& program) {
  for (int j = 0; j < program.column_count() && !program.is_suspect(); ++j) {
    if (is_slack(program, j)) absorb_as_slack(program, j);
  }
}

// The simplex method has a variable for each row anyway, and starts with those in its basis.
inline void remove_costly_slacks(Workspace& program) {
  for (int j = 0; j < program.column_count(); ++j) {
    if (program.column(j).size() != 1) continue;
    const auto [i, twin, a] = program.column(j)[0];
    if (program.row_bounds(i).is_point() && std::abs(a) >= kSmallestPivot * program.summary(i).largest)
      absorb_as_slack(program, j);
  }
}

}  // namespace dikin::presolve
