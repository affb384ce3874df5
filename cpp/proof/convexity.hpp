// Whether Q is convex for the sense, up to the rounding of its entries.
#pragma once

#include <optional>

#include "model/program.hpp"
#include "support/context.hpp"

namespace dikin {

// A direction d whose dᵀQd has the wrong sign by more than rounding explains, if there is one.
std::optional<Vector> wrong_curvature(const Program& program, Context& context);

struct NotConvex : std::invalid_argument {
  NotConvex(const Program& program, Vector wrong);

  Vector direction;
};

}  // namespace dikin
