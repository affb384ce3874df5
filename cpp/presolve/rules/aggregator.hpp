// A column whose bounds cannot bind is solved for from one of its rows and substituted into the others, if
// that adds few entries (Achterberg and others 2020, section 4.5).
#pragma once

#include "presolve/rules/free_column.hpp"

namespace dikin::presolve {

// Whether substituting column j from row i adds at most `allowed` entries more than it removes.
inline bool has_little_fill(Workspace& program, int i, int j, int allowed) {
  const int rows = length(program.column(j)) - 1, columns = length(program.row(i)) - 1;
  std::int64_t spare = allowed + rows + columns + 1, unseen = std::int64_t{rows} * columns;
  for (const Entry& across : program.row(i)) {
    if (across.index == j) continue;
    for (const Entry& down : program.column(j)) {
      if (down.index == i) continue;
      if (unseen-- <= spare) return true;
      if (program.entry(down.index, across.index) == 0 && --spare < 0) return false;
    }
  }
  return true;
}

// The pivot is in the shortest row whose activity is known.
inline void aggregate(Workspace& program, int j, int allowed_fill) {
  // Summing a long row again for each of its columns would be quadratic.
  constexpr int kLongestPivotRow = 100;
  // Substitutions come in chains, along which the errors grow, so this is stricter than kSmallestPivot.
  constexpr double kStableShare = 0.01;
  const Entry* pivot = nullptr;
  double b = 0;
  const auto consider = [&](const Entry& entry, double activity) {
    const int entries = length(program.row(entry.index));
    if (entries > kLongestPivotRow || (pivot != nullptr && entries >= length(program.row(pivot->index))))
      return;
    if (std::abs(entry.value) < kStableShare * program.summary(entry.index).largest) return;
    pivot = &entry;
    b = activity;
  };
  for (const Entry& entry : program.column(j)) {
    if (const Range sides = program.row_bounds(entry.index); sides.is_point()) consider(entry, sides.lower);
  }
  if (const std::optional<Stop> stop = only_stop(program, j); stop) consider(*stop->entry, stop->bound);
  if (pivot != nullptr && has_little_fill(program, pivot->index, j, allowed_fill) &&
      is_implied_free(program, j))
    substitute(program, pivot->index, j, pivot->value, b);
}

// `implied` only names the candidates, since each substitution changes the rows.
inline void aggregate_columns(Workspace& program, const std::vector<ImpliedBounds>& implied,
                              int allowed_fill) {
  for (int j = 0; j < program.column_count() && program.has_budget(); ++j) {
    if (program.column(j).size() < 2 || program.is_curved(j)) continue;
    const Sides sides = needless(program.bounds(j), implied[j].range);
    if (!sides.lower || !sides.upper) continue;
    program.spend(length(program.column(j)));
    aggregate(program, j, allowed_fill);
  }
}

}  // namespace dikin::presolve
