// Of two parallel rows, one takes the tighter bounds and the other goes.
#pragma once

#include "presolve/parallel.hpp"

namespace dikin::presolve {

struct DuplicateRow {
  int survivor, gone;
  double ratio;    // row `gone` over row `survivor`
  Sides borrowed;  // which bounds came from it

  void undo(Answer& answer) const {
    if (!borrowed.has(answer.row_place(survivor))) return;
    answer.y[gone] = std::exchange(answer.y[survivor], 0) / ratio;
    if (answer.basis)
      answer.basis->rows[gone] = times(std::exchange(answer.basis->rows[survivor], Place::basic), ratio);
  }
};

inline void merge_rows(Workspace& program, int survivor, int gone, double ratio) {
  const Range own = program.row_bounds(survivor), other = program.row_bounds(gone).over(ratio);
  for (const double side : {1.0, -1.0}) {
    const double bound = side > 0 ? own.lower : own.upper,
                 excess = side * (bound - (side > 0 ? other.upper : other.lower));
    const double size =
        std::abs(bound) + program.row_scale(survivor) + program.row_scale(gone) / std::abs(ratio);
    if (excess > 0 && excess > kTolerated * (size + std::min(program.summary(survivor).largest, 1.0))) {
      return program.suspect(Suspicion::infeasible, {{survivor, side}, {gone, -side / ratio}});
    }
  }
  program.trail.push(DuplicateRow{survivor, gone, ratio, {other.lower > own.lower, other.upper < own.upper}});
  program.set_row_bounds(survivor, own.narrowed_to(other));
  program.remove_row(gone);
}

inline void remove_duplicate_rows(Workspace& program) {
  ParallelFinder finder(program.row_count(), program.column_count());
  for (int i = 0; i < program.row_count() && !program.is_suspect(); ++i) {
    program.watch.tick(length(program.row(i)));
    if (program.row(i).size() < 2) continue;
    finder.offer(
        i, [&](int k) { return program.row(k); },
        [&](int survivor, int gone, double ratio) {
          merge_rows(program, survivor, gone, ratio);
          return survivor;
        });
  }
}

}  // namespace dikin::presolve
