// Proves, for the exact doubles of an LP, that no point is feasible. It starts from a rounded Farkas vector
// y. The residuals z = −Aᵀy that should be zero are not, and one that selects an infinite bound proves
// nothing, however small it is. So each of them is bounded or cancelled, by the cheapest of these that works:
//
// 1. Its exact sign selects a finite bound, or one that the rows imply.
// 2. A correction of y, itself in doubles, gives it such a sign.
// 3. The exact solution of the equations zⱼ = 0 is enclosed, and all that the enclosure holds will do.
// Columns
//    that depend on those equations get their sign from the enclosure, or vanish by an exact test of rank.
#pragma once

#include <optional>

#include "proof/exact/implied_bounds.hpp"

namespace dikin::exact {

class FarkasProver {
 public:
  explicit FarkasProver(const Program& program) : program_(program) {}

  // True only if an exact Farkas vector exists whose value is above `least`. `value` is the one that y seems
  // to have.
  bool proves(const Vector& y, double value, double least, Budget& budget);

  // Such a vector, rounded. Its residuals are on the safe side of zero, if they can be.
  std::optional<Vector> corrected(const Vector& y, double least, Budget& budget) const;

 private:
  const Program& program_;
  std::optional<Box> implied_;  // found when first needed
};

}  // namespace dikin::exact
