// Long before the end, most columns rest on a bound and most inequalities have no multiplier. Steps on the
// other rows and columns alone are cheaper. They are also longer, since a step size is the reciprocal of a
// sum over a row or column.
#pragma once

#include "methods/pdhg/errors.hpp"
#include "methods/pdhg/step_sizes.hpp"

namespace dikin::pdhg {

struct WorkingSet {
  Indices rows, columns;
  double entries = 0;  // an estimate

  // The LP of these rows and columns, with the other columns held where they are in x. It may first put
  // them in an order that suits the cache.
  Program take_part_of(const Program& whole, const Vector& x, bool may_reorder);
  Point part_of(const Point& whole) const { return {gather(whole.x, columns), gather(whole.y, rows)}; }
  Scales part_of(const Scales& whole) const {
    return {gather(whole.row, rows), gather(whole.column, columns)};
  }
  void write_back(const Point& part, Point& whole) const;

 private:
  SparseMatrix part_of(const SparseMatrix& whole) const;
  static Vector gather(const Vector& values, const Indices& chosen);
};

// Chooses the working sets of one run.
class Screening {
 public:
  Screening(const Program& program, const StepSizes& sizes);

  // Leaves out what has rested since `before`, and would go on resting for `lookahead` times as long.
  WorkingSet choose(const Priced& now, const Priced& before, double lookahead);

  // The length of the step that the rows and columns outside a set would take, as in the fixed-point error.
  double neglected_step(const WorkingSet& set, const Priced& now, double weight) const;
  // Those that would move at all were left out too soon, and so need a wider margin from now on.
  void note_mistakes(const WorkingSet& set, const Priced& now);

 private:
  // How far a reduced cost is on the side that holds its column still, or a row from its nearer bound. They
  // are not positive for one that moves.
  double column_margin(const Priced& at, int j) const;
  double row_margin(const Priced& at, int i) const;

  const Program& program_;
  const StepSizes& sizes_;
  Indices row_counts_;
  Eigen::VectorXf row_caution_, column_caution_;
};

}  // namespace dikin::pdhg
