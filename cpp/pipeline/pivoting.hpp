// The ways in which a solve uses the simplex engine. Each hands what it finds to the job's verifier, and
// leaves a stage.
#pragma once

#include "pipeline/allowance.hpp"
#include "pipeline/job.hpp"
#include "simplex/basic_solution.hpp"

namespace dikin {

// The simplex method from nothing. Returns false if the allowance ran out.
bool run_simplex(Job& job, const PresolvedProblem& presolved, Allowance allowance = {});

// The same from a basis of the user's LP, or from a basic solution of it that an earlier solve has left.
// If the settings have a rule, every pivot is the textbook's.
void run_simplex(Job& job, const Basis& basis);
void run_simplex(Job& job, simplex::BasicSolution& state, Allowance allowance);

// From a point near the optimum to an optimal vertex. If `presolved` is given, the point is in its terms.
// A method may suggest the variables of the first basis.
void run_crossover(Job& job, const Point& point, const PresolvedProblem* presolved = nullptr,
                   Allowance allowance = {}, const Indices& first_basis = {});

}  // namespace dikin
