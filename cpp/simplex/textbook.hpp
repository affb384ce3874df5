#pragma once

#include "model/settings.hpp"
#include "simplex/phase.hpp"

namespace dikin::simplex {

// Every row is basic, and every column is on a bound: the lower one if it has that.
Basis slack_basis(const Program& lp);

// Takes multipliers of the LP's rows, and says whether they prove it infeasible.
using FarkasTest = std::function<bool(Vector y)>;

// The primal simplex method as it is taught, from any basis. It gives what optimise() gives.
Outcome textbook_simplex(BasicSolution& solution, EnteringRule rule, const Hooks& hooks,
                         const FarkasTest& proves_infeasible);

}  // namespace dikin::simplex
