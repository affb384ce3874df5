// The simplex method, for a basis that is nearly right. Each phase shifts the other side into its limits, so
// any basis is a valid start.
#pragma once

#include <functional>

#include "vertex/tableau.hpp"

namespace dikin::vertex {

// Is told of a basic variable that no pivot can move in the direction of its bound. True ends the phase.
using DeadEnd = std::function<bool(int k, double direction)>;

// A phase from a cold start needs about two steps for each row, so one that takes this many is lost.
inline long step_limit(const Tableau& tableau) { return 10L * tableau.size() + 1000; }

// Dual simplex steps, until the basic values are within their bounds or at dead ends. The values must be
// computed. Returns false if it gave up, or was told to end.
bool restore_primal(Tableau& tableau, const DeadEnd& dead_end, long most_steps);

// Computes the basic solution, and alternates dual and primal steps until it is optimal or no step helps.
// Returns false if it gave up.
bool optimise(Tableau& tableau);

}  // namespace dikin::vertex
