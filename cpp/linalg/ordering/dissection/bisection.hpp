#pragma once

#include "linalg/ordering/dissection/random.hpp"
#include "linalg/ordering/dissection/separator.hpp"
#include "linalg/ordering/dissection/weighted_graph.hpp"

namespace dikin::dissection {

// A small separator of a connected graph, by the multilevel method (Karypis and Kumar 1998). Its cost is
// infinite if none was found, as in a clique.
Separator find_separator(const WeightedGraph& graph, Random random, Watch& watch);

}  // namespace dikin::dissection
