// Whether Q is convex for the sense, up to the rounding of its entries, wherever the equations hold.
#pragma once

#include <optional>

#include "model/reduced_objective.hpp"
#include "support/context.hpp"

namespace dikin {

struct Convexity {
  // A direction d whose dᵀQd has the wrong sign by more than rounding explains, if there is one.
  std::optional<Vector> wrong_direction{};
  // Whether Q passed only because its entries look cut to a few digits.
  bool needs_short_rounding = false;
  // Set if Q is not convex in every direction. The two findings above are then about this objective.
  std::optional<ReducedObjective> reduced{};
};

Convexity test_convexity(const Program& program, Context& context);
// The same in every direction, whatever the equations.
Convexity test_convexity_everywhere(const Program& program, Context& context);

struct NotConvex : std::invalid_argument {
  NotConvex(const Program& program, const Vector& wrong, bool keeps_equations);

  Vector direction;
};

}  // namespace dikin
