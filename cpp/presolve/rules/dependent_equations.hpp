// An equation that is a combination of others is dropped. Its dual is zero and it is basic, so there is
// nothing to undo. If its bound is not the same combination of theirs, that is a conflict.
#pragma once

#include "presolve/workspace.hpp"

namespace dikin::presolve {

void remove_dependent_equations(Workspace& program);

}  // namespace dikin::presolve
