#pragma once

#include "kkt/choice.hpp"
#include "methods/primal_dual/active_set.hpp"
#include "presolve/scaling.hpp"

namespace dikin {

// A convex QP, set up to be solved from a guess of its active set, without presolve or an interior run. It
// becomes a scaled minimisation over A x − r = 0, where r holds the rows' activities. Since every row has
// such a variable, no change of a bound changes the matrix.
class ActiveSetSystem {
 public:
  ActiveSetSystem(const Program& program, Context& context);

  // The program may have other costs and bounds than at first. The guess has the columns and then the rows'
  // activities, in the user's units. If a point worth a proof is found, it replaces the guess.
  bool solve(const Program& program, mehrotra::ActivePoint& guess);

  int guesses() const { return active_set_.guesses(); }
  double sense() const { return sense_; }

 private:
  SparseMatrix with_activities(const Program& program) const;
  SparseMatrix split_quadratic(const Program& program);

  double sense_;
  Scaling scaling_;
  Vector units_;  // a variable is its unit times its scaled value
  Vector b_, c_, lower_, upper_, curvature_;
  std::unique_ptr<KktSystem> equations_;
  mehrotra::ActiveSet active_set_;
};

}  // namespace dikin
