#pragma once

#include "linalg/ordering/dissection/separator.hpp"
#include "linalg/ordering/dissection/weighted_graph.hpp"

namespace dikin::dissection {

// Lowers a separator's cost by passes of the Fiduccia–Mattheyses kind, each of which moves it toward one
// side.
void refine(const WeightedGraph& graph, Separator& separator, Watch& watch);

// A first separator: the left side grows from one node, always by the move that adds least to the middle.
Separator grown_from(int seed, const WeightedGraph& graph, Watch& watch);

}  // namespace dikin::dissection
