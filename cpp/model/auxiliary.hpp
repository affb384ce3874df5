// LPs that always have an optimum, and whose optimum settles a question about another LP, a minimisation.
#pragma once

#include "model/program.hpp"

namespace dikin {

// A copy with every constraint, and an objective of zero.
Program without_objective(const Program& program);

// The least total violation of the rows. Its first columns are the LP's own: at a zero optimum they are
// feasible, and at a positive one the duals are a Farkas vector.
Program violation_lp(const Program& program);

// The steepest direction in the unit box that no bound blocks, and that has Qd = 0. At a negative optimum it
// is a ray.
Program recession_lp(const Program& program);

}  // namespace dikin
