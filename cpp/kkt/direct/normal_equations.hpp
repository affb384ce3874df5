#pragma once

#include <memory>

#include "kkt/direct/row_regularisation.hpp"
#include "support/context.hpp"

namespace dikin {

// The one linear system behind every method, for a positive diagonal D:
//
//   (A D Aᵀ) y = r + A D g,    x = D (Aᵀy − g),    so that A x = r.
//
// With r = 0, −x/√D is the projection of √D g on the null space of A √D. Dense columns, dependent rows and
// the choice of factorisation are dealt with here, and no method sees them.
//
// A quadratic objective adds a symmetric H with an empty diagonal: then (D⁻¹ + H) x = Aᵀy − g, and A x = r.
class NormalEquations {
 public:
  // Analyses the pattern of A, and keeps what it needs of the values.
  NormalEquations(const SparseMatrix& A, Context& context);
  NormalEquations(const SparseMatrix& A, const SparseMatrix& H, Context& context);
  ~NormalEquations();

  // Returns false if a pivot had the wrong sign by far more than rounding. Its unknown is then left at zero.
  bool factor(const Vector& d);

  // One pass through the factor. It is only as accurate as A D Aᵀ is well conditioned.
  void solve(const Vector& g, const Vector& r, Vector& x, Vector& y);

  // Improves a solution until no entry of r − A x exceeds `accuracy`, or progress stops.
  // Returns the largest entry that is left.
  double refine(const Vector& g, const Vector& r, Vector& x, Vector& y, double accuracy);

  // Whether solve() finds all of x from y by the formula above, so that only A x = r can be inexact.
  bool meets_columns_by_formula() const;

  // A caller that refines by itself tells the errors before and after, so that the next factor can do better.
  void report(SolveErrors before, SolveErrors after);

  // Products with A, faster than SparseMatrix's own. The results must have their size already.
  void times(const Vector& x, Vector& result);
  void transpose_times(const Vector& y, Vector& result);

  // Adds weight · H x.
  void add_couplings(const Vector& x, double weight, Vector& result);

  // The estimated time of factor(), in calls of solve().
  double factor_cost() const;

 private:
  class Engine;
  std::unique_ptr<Engine> engine_;
};

}  // namespace dikin
