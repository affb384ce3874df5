#pragma once

#include "linalg/ordering/dissection/separator.hpp"
#include "linalg/ordering/dissection/weighted_graph.hpp"

namespace dikin::dissection {

// The connected components that are left without the nodes in the middle.
Groups components(const WeightedGraph& graph, const std::vector<Side>& side, Watch& watch);

}  // namespace dikin::dissection
