// A column whose bounds can never bind is solved for from a row whose activity is known, and both disappear.
// The rule here takes columns of one entry, and the aggregator takes the rest.
#pragma once

#include "presolve/implied_bounds.hpp"

namespace dikin::presolve {

struct FreeColumn {
  int i, j;
  double a, b, cost;
  Range row_bounds;
  Entries row, column;  // both without the pivot a

  void undo(Answer& answer) const {
    answer.x[j] = (answer.bound(b) - Answer::dot(row, answer.x)) / a;
    answer.y[i] = (answer.cost(cost) - Answer::dot(column, answer.y)) / a;
    answer.z[j] = 0;
    if (!answer.basis) return;
    answer.basis->columns[j] = Place::basic;
    answer.basis->rows[i] = row_bounds.place_of(b, answer.y[i]);
  }
};

// Replaces column j everywhere by what row i says of it, with that row's activity at b.
inline void substitute(Workspace& program, int i, int j, double a, double b) {
  Entries column = program.trail.keep(program.column(j));
  program.remove_column(j);
  const Entries row = program.trail.keep(program.row(i));
  program.remove_row(i);
  // The column's copy includes the pivot, which is harmless: y[i] is still zero when it is read.
  program.trail.push(FreeColumn{i, j, a, b, program.cost(j), program.row_bounds(i), row, column});
  program.price_row(row, b, program.cost(j) / a);
  for (const Entry& entry : column) {
    if (entry.index != i) program.add_to_row(entry.index, row, b, -entry.value / a);
  }
}

// A row that stops a column from moving as its cost would have it, and the bound at which it does.
struct Stop {
  const Entry* entry;
  Place towards;  // the column's bound that lies that way
  double bound;
};

// If only one row stops the column, and its own bound does not, some optimum has that row at its bound.
inline std::optional<Stop> only_stop(const Workspace& program, int j) {
  std::optional<Stop> best;
  for (const Place towards : {Place::lower, Place::upper}) {
    if (towards == Place::lower ? program.cost(j) < 0 : program.cost(j) > 0) continue;
    Stop stop{};
    int count = 0;
    for (const Entry& entry : program.column(j)) {
      const double bound = program.row_bounds(entry.index).at(times(towards, entry.value));
      if (std::isinf(bound)) continue;
      if (++count > 1) break;
      stop = {&entry, towards, bound};
    }
    if (count == 1 && (!best || std::abs(stop.bound) < std::abs(best->bound))) best = stop;
  }
  return best;
}

inline bool remove_free_singleton(Workspace& program, int j) {
  if (program.column(j).size() != 1) return false;
  const auto [i, twin, a] = program.column(j)[0];
  const RowSummary* row = program.cheap_summary(i);
  if (row == nullptr || std::abs(a) < kSmallestPivot * row->largest || !is_implied_free(program, j))
    return false;
  const std::optional<Stop> stop = only_stop(program, j);
  if (stop) substitute(program, i, j, a, stop->bound);
  return stop.has_value();
}

}  // namespace dikin::presolve
