#pragma once

#include "support/sparse_matrix.hpp"
#include "support/team.hpp"

namespace dikin {

// The nodes of a symmetric graph without loops, in an order of elimination by nested dissection (George
// 1973). The order does not depend on the number of threads.
Indices nested_dissection(const Pattern& graph, Team team);

}  // namespace dikin
