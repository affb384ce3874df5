#pragma once

#include "support/sparse_matrix.hpp"
#include "support/watch.hpp"

namespace dikin {

// An order of elimination for a symmetric graph without loops: approximate minimum degree (Amestoy, Davis and
// Duff 1996), with pivots ranked by the fill that their degrees predict (Rothberg and Eisenstat 1998).
Indices minimum_degree_order(const Pattern& graph, Watch& watch);

}  // namespace dikin
