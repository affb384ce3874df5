// Sifting (Bixby and others 1992). With far more columns than rows, most of a step goes on columns that will
// never enter the basis. So steps price only a working set, and all columns are priced now and then.
#pragma once

#include "simplex/basic_solution.hpp"

namespace dikin::simplex {

// Whether sifting pays. It does not if many columns must move from one bound to the other, which only the
// dual method's long steps do quickly.
bool is_worth_sifting(const BasicSolution& solution);

// How many columns the primal method should price, or 0 for all of them.
int working_set_size(const BasicSolution& solution, bool is_near_optimum);

// Prices only so many columns, whose reduced costs are the most attractive, and returns them.
Indices choose_working_set(BasicSolution& solution, int size);

// The first working set must serve every row, so each row picks its own best columns. The others are fixed
// where they are, until they are released.
void fix_outside_first_working_set(BasicSolution& solution);
void release_columns(BasicSolution& solution);

}  // namespace dikin::simplex
