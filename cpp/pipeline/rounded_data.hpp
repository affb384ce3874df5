// Rounding turns redundant equations, and limits that are exactly tight, into rows that conflict: three
// shares of 0.333333333 do not add up to 1. A Farkas vector proves that, yet a point may meet every row to
// the tolerance, and then the user wants the optimum. So the rows' bounds are moved by about the size of the
// conflict, that problem is solved, and its answer is tested on the original one.
#pragma once

#include <functional>

#include "model/settings.hpp"
#include "support/context.hpp"

namespace dikin {

using SolveExactly = std::function<Solution(const Program&, const Settings&)>;

// Takes a solution with a Farkas vector. Returns it, with the conflict's size if that is small, or else the
// answer that forgiving the conflict leads to.
Solution forgive_small_conflict(const Program& program, const Settings& settings, const Context& context,
                                Solution infeasible, const SolveExactly& solve);

}  // namespace dikin
