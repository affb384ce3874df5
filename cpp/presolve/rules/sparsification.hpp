// A multiple of an equation is added to a row that holds nearly all of its columns, if that cancels more
// entries than it adds (Achterberg and others 2020, section 5.3).
//
// An optimal basis need not stay optimal through this rule. The equation may be basic while the row is not,
// and it then gains a dual that only a pivot on the whole LP could make basic again.
#pragma once

#include "presolve/workspace.hpp"

namespace dikin::presolve {

struct AddedEquation {
  int target, equation;
  double factor;

  void undo(Answer& answer) const { answer.y[equation] += factor * answer.y[target]; }
};

// Whether adding `factor` times the equation to row k makes that row shorter, and brings it one column at
// most.
inline bool shortens(Workspace& program, int k, Entries equation, double factor) {
  int added = 0, cancelled = 0;
  for (const auto& [j, twin, a] : equation) {
    const double there = program.entry(k, j);
    if (there == 0 && ++added > 1) return false;
    cancelled += clean_sum(there, factor * a) == 0;
  }
  return cancelled > added;
}

// The entry of row i whose column is in the fewest other rows, but in some. Only those rows are tried.
inline std::optional<Entry> rarest_shared_entry(const Workspace& program, int i) {
  std::optional<Entry> rarest;
  int fewest = program.row_count() + 1;
  for (const Entry& entry : program.row(i)) {
    const int count = length(program.column(entry.index));
    if (count == 1 || count >= fewest) continue;
    fewest = count;
    rarest = entry;
  }
  return rarest;
}

inline void sparsify(Workspace& program) {
  // In a dense block, every pair of rows cancels one entry at the cost of many. So beyond a pass or two, the
  // search goes on only while the entries that go repay it.
  constexpr int kFreePasses = 2, kWorthOfEntry = 50;
  std::int64_t floor = program.budget();
  for (int i = 0; i < program.row_count(); ++i)
    floor -= std::int64_t{kFreePasses} * (length(program.row(i)) + 1);
  std::vector<Entry> targets;
  for (int i = 0; i < program.row_count() && program.budget() > std::max<std::int64_t>(floor, 0); ++i) {
    if (!program.row_bounds(i).is_point()) continue;
    const std::optional<Entry> key = rarest_shared_entry(program, i);
    if (!key) continue;
    targets.assign(program.column(key->index).begin(), program.column(key->index).end());
    program.spend(length(targets));
    for (const auto& [k, twin, a] : targets) {
      const double factor = -a / key->value;
      if (k == i || program.row(k).size() + 1 < program.row(i).size()) continue;
      if (std::abs(factor) < kSmallestPivot || std::abs(factor) > 1 / kSmallestPivot) continue;
      if (!shortens(program, k, program.row(i), factor)) continue;
      program.trail.push(AddedEquation{k, i, factor});
      const int before = length(program.row(k));
      program.add_to_row(k, program.row(i), program.row_bounds(i).lower, factor);
      floor -= std::int64_t{kWorthOfEntry} * (before - length(program.row(k)));
      // Its columns have gained and lost rows.
      program.touch_row(i);
      program.touch_columns(i);
    }
  }
}

}  // namespace dikin::presolve
