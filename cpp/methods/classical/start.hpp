// What the methods need to start without a feasible point.
#pragma once

#include "methods/classical/classical.hpp"

namespace dikin::classical {

// The first M, in units of the start's xᵀs.
inline constexpr double kFirstM = 10;

// x and s are positive, and near Ax = b and Aᵀy + s = c.
struct Guess {
  Vector x, y, s;
};

// The least-squares solutions, shifted well inside (Mehrotra 1992).
Guess mehrotra_point(const StandardLp& lp, const Task& task);

// Adds the column b − A x with the cost M, and extends x by a 1, which makes it feasible. That variable
// is then scaled, so that its column is near 1 in size.
void add_artificial(StandardLp& lp, Vector& x, double M);

// Adds the row weightsᵀx + slack = 0, and its slack as the last column.
void add_bounding_row(StandardLp& lp, const Vector& weights);

// An artificial cost or a bounding row's limit. It is kept small, since rounding at a large one hides the
// LP's own numbers, and is raised whenever it binds, so that it never decides the answer.
class BigM {
 public:
  static constexpr double kFactor = 10;
  // Near the central path, a term of the objective that is on its way to zero is no larger than the gap.
  static constexpr double kGapsOfABindingTerm = 3;

  // Whether an artificial variable of cost M stays large beside the gap, or has even grown.
  static bool binds(double M, double artificial, double start, double gap) {
    return M * artificial > kGapsOfABindingTerm * gap || artificial > kMostArtificial * start;
  }

  // Returns false once M is so large that the LP seems to have no optimum.
  bool raise(double& M) {
    if (exhausted()) return false;
    M *= kFactor;
    ++raises_;
    return true;
  }
  bool exhausted() const { return raises_ >= kMostRaises; }

 private:
  static constexpr double kMostArtificial = 10;  // times its start
  static constexpr int kMostRaises = 18;         // by then the LP's own numbers are lost in rounding

  int raises_ = 0;
};

}  // namespace dikin::classical
