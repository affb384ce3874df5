#pragma once

#include "model/solution.hpp"
#include "support/context.hpp"

namespace dikin {

// Moves an optimal solution of `lp` to an optimal basic one that is proved to `tol`, and sets its point,
// residuals and basis. If that fails, or time runs out, it returns false and leaves the solution as it was.
bool move_to_vertex(const Lp& lp, Solution& solution, double tol, Context& context);

}  // namespace dikin
