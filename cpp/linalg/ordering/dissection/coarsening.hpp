#pragma once

#include "linalg/ordering/dissection/random.hpp"
#include "linalg/ordering/dissection/weighted_graph.hpp"

namespace dikin::dissection {

// Groups of closely connected nodes, whose contraction gives the next coarser graph. No group is formed that
// weighs more than `heaviest`.
Groups close_nodes(const WeightedGraph& graph, int heaviest, Random& random, Watch& watch);

}  // namespace dikin::dissection
