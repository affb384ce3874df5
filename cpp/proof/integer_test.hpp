#pragma once

#include "model/program.hpp"
#include "support/watch.hpp"

namespace dikin {

// Whether A and the bounds hold only integers that are too small to have been rounded.
bool has_integer_constraints(const Program& program);

// Whether the problem is also small enough for exact proofs.
bool is_small_and_integer(const Program& program);

// Whether x can be corrected to a point that meets every row and bound exactly. It takes any LP.
bool proves_feasible(const Program& program, const Vector& x, Watch& watch);

// A tolerance forgives the rounding of the user's data. Integers have none, and among large ones it would
// forgive whole units: x ≥ 10¹² + 1 with x ≤ 10¹². So on a small LP of integers, a point that involves large
// numbers counts only if an exact one is proved to lie near it.
class IntegerTest {
 public:
  IntegerTest(const Program& program, double tol, Watch& watch);

  // If not, the tolerances alone decide.
  bool is_eligible() const { return is_eligible_; }
  bool applies(const Point& point) const;

  // Whether the exact optimum is within a few `tol` of the point's objective. If the costs are not integers,
  // this proves only that it is no worse, and with a Q only that an exact point lies near.
  bool proves_optimal(const Point& point) const;

 private:
  const Program& program_;
  double tol_;
  Watch& watch_;
  bool is_eligible_;
};

}  // namespace dikin
