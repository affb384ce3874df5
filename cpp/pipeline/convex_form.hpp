#pragma once

#include "model/settings.hpp"
#include "support/context.hpp"

namespace dikin {

inline constexpr const char* kShortRoundingWarning =
    "Q is not convex as it stands. It was accepted because its entries have few digits, and a change in "
    "about the sixth digit makes it convex. The answer holds for such a matrix; if the entries are exact, "
    "the problem may be unbounded or have a better point. Give Q with all its digits, or clip its "
    "eigenvalues at zero";

using ConvexSolve = std::function<Solution(const Program&, const Settings&)>;

// Tests a QP for convexity, and has `solve_convex` solve it. If Q is convex only along the equations, that is
// given another program, with a convex objective of the same value there. Its answer is then proved again, on
// the original data. Throws NotConvex.
Solution solve_in_convex_form(const Program& program, const Settings& settings, Context& context,
                              const ConvexSolve& solve_convex);

}  // namespace dikin
