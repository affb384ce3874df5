#pragma once

#include "model/program.hpp"
#include "proof/exact/budget.hpp"

namespace dikin::exact {

struct Box {
  Vector lower, upper;
};

// The columns' bounds, with infinite ones replaced where the rows imply a finite one. They are rounded
// outwards, so every feasible point meets them exactly.
Box implied_bounds(const Program& program, Budget& budget);

}  // namespace dikin::exact
