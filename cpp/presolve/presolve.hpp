// Andersen and Andersen (1995), Gondzio (1997), and Achterberg, Bixby, Gu, Rothberg and Weninger (2020). Each
// rule, with its undo, is a file under rules/.
#pragma once

#include "presolve/workspace.hpp"

namespace dikin {

// What will solve the presolved LP. For all but the first, an optimal basis stays optimal when it is
// restored.
enum class PresolveFor { interior, crossover, simplex };

namespace presolve {

// Applies the rules until they find little more, or one of them suspects that there is no optimum.
void apply_rules(Workspace& program, PresolveFor use);

}  // namespace presolve
}  // namespace dikin
