// How a factor departs from the matrix, so that it exists in floating point. Refinement removes the
// difference, so no step depends on it. A method's own terms do change its steps: see
// methods/primal_dual/regularisation.hpp.
#pragma once

#include "kkt/direct/partition.hpp"
#include "kkt/system.hpp"

namespace dikin {

// Keeps an empty row's pivot positive.
inline constexpr double kLeastPivot = 1e-60;
// Each pivot gains this share of its reference, and is noise below kNoisePivot times that gain. A pivot as
// negative as kBrokenPivot shows that the factor broke down. The share then grows tenfold, up to a limit.
inline constexpr double kFirstShift = 1e-15, kLastShift = 1e-10, kNoisePivot = 0.1, kBrokenPivot = -1e-7;

// A row that is eliminated before its columns has only its slack for a pivot, and an equation has none. It is
// a free variable of the dual, and like one it gets a proximal term δ (Friedlander and Orban 2012). The
// factor is then that of A D Aᵀ + diag(δ), and refinement removes the difference.
//
// Too large a δ leaves an error in the rows. Too small a one drowns the columns' pivots, and leaves an error
// in their equations. So the larger error tells which way δ must go.
class RowRegularisation {
 public:
  RowRegularisation(const Lines& lines, const Indices& augmented);

  // δ, for the next factor.
  const Vector& update(const Vector& d);

  // Takes the errors of a solve before and after its refinement, as multiples of what is allowed.
  void report(Sides<double> before, Sides<double> after);

 private:
  enum class Change { none, weaker, stronger, lower_floor, raise_floor };

  // δ is a level times the sum of a row's squares in the augmented columns, or a share of that sum.
  Vector squares_, shares_, delta_;
  double level_ = 0, floor_ = 0, strength_ = 1;
  Change change_ = Change::none;
};

}  // namespace dikin
