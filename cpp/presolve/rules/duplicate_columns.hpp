// Two parallel columns with costs in the same ratio become one. Opposite columns, the two halves of a split
// free variable, are the common case, and would otherwise grow together without end. If the costs differ and
// the cheaper column has no limit, the more expensive one is never used.
#pragma once

#include "presolve/parallel.hpp"
#include "presolve/rules/fixed_column.hpp"

namespace dikin::presolve {

// Column `survivor` stood for x[survivor] + ratio · x[gone] − shift.
struct DuplicateColumn {
  int survivor, gone;
  double ratio, shift;
  Range survivor_bounds, gone_bounds;

  void undo(Answer& answer) const {
    const double sum = answer.x[survivor] + answer.bound(shift);
    answer.z[gone] = ratio * answer.z[survivor];
    if (answer.basis) return undo_at_vertex(answer, answer.basis->columns, sum);
    const Range own = answer.bounds(survivor_bounds), other = answer.bounds(gone_bounds);
    const double resting = other.nearest(0), wanted = sum - ratio * resting;
    answer.x[survivor] = own.nearest(wanted);
    answer.x[gone] = answer.x[survivor] == wanted ? resting : (sum - answer.x[survivor]) / ratio;
  }

  void undo_at_vertex(Answer& answer, std::vector<Place>& places, double sum) const {
    const Range added = gone_bounds.times(ratio);
    const auto [own, other] = split(places[survivor], sum, survivor_bounds, added);
    places[survivor] = own;
    places[gone] = times(other, ratio);
    answer.x[survivor] = own == Place::basic ? sum - added.at(other) : survivor_bounds.at(own);
    answer.x[gone] =
        other == Place::basic ? (sum - answer.x[survivor]) / ratio : gone_bounds.at(places[gone]);
  }
};

// Trading `other` for column j, with the rows unchanged, moves j in the direction `gain` improves the cost.
inline bool fix_if_outbid(Workspace& program, int j, int other, double ratio, double excess_cost) {
  const double direction = excess_cost > 0 ? -1 : 1;
  const double limit = direction * ratio < 0 ? program.bounds(other).upper : program.bounds(other).lower;
  if (std::isfinite(limit)) return false;
  const double bound = direction < 0 ? program.bounds(j).lower : program.bounds(j).upper;
  if (std::isinf(bound)) {
    program.suspect(Suspicion::unbounded, {{j, direction}, {other, -direction * ratio}});
  } else {
    fix_column(program, j, bound);
  }
  return true;
}

// Returns a column of the two that is still there.
inline int merge_columns(Workspace& program, int survivor, int gone, double ratio) {
  if (const double excess = clean_sum(program.cost(gone), -ratio * program.cost(survivor)); excess != 0) {
    if (fix_if_outbid(program, gone, survivor, ratio, excess)) return survivor;
    return fix_if_outbid(program, survivor, gone, 1 / ratio, -excess / ratio) ? gone : survivor;
  }
  const Range own = program.bounds(survivor), added = program.bounds(gone).times(ratio);
  const Range merged{clean_sum(own.lower, added.lower), clean_sum(own.upper, added.upper)};
  // A free column may be nonbasic at zero, which must then put both of its parts on bounds.
  const double shift = merged.is_free() ? own.at(own.rest()) + added.at(added.rest()) : 0;
  program.trail.push(DuplicateColumn{survivor, gone, ratio, shift, own, program.bounds(gone)});
  program.shift_column(survivor, shift);
  program.set_bounds(survivor, merged);
  program.remove_column(gone);
  return survivor;
}

inline void remove_duplicate_columns(Workspace& program) {
  ParallelFinder finder(program.column_count(), program.row_count());
  for (int j = 0; j < program.column_count() && !program.is_suspect(); ++j) {
    program.watch.tick(length(program.column(j)));
    if (program.column(j).empty() || program.is_curved(j)) continue;
    finder.offer(
        j, [&](int k) { return program.column(k); },
        [&](int survivor, int gone, double ratio) { return merge_columns(program, survivor, gone, ratio); });
  }
}

}  // namespace dikin::presolve
