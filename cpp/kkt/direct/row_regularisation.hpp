#pragma once

#include "kkt/direct/partition.hpp"

namespace dikin {

// The largest errors in the equations of the rows and of the columns, as multiples of what is allowed.
struct SolveErrors {
  double rows, columns;
};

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

  // Takes the errors of a solve that needed refinement, and what was left of them.
  void report(SolveErrors before, SolveErrors after);

 private:
  enum class Change { none, weaker, stronger, lower_floor, raise_floor };

  // δ is a level times the sum of a row's squares in the augmented columns, or a share of that sum.
  Vector squares_, shares_, delta_;
  double level_ = 0, floor_ = 0, strength_ = 1;
  Change change_ = Change::none;
};

}  // namespace dikin
