#pragma once

#include <optional>

#include "linalg/ordering/elimination_tree.hpp"
#include "linalg/ordering/graph.hpp"
#include "linalg/ordering/ordering_budget.hpp"

namespace dikin {

struct Elimination {
  Pattern graph;  // see Graph::with_stars
  EliminationTree tree;
  double edges;  // of the graph with its cliques formed, from both ends
};

// An order of elimination: approximate minimum degree (Amestoy, Davis and Duff 1996), with pivots ranked by
// the fill that their degrees predict (Rothberg and Eisenstat 1998). There is none if the budget runs out.
std::optional<Elimination> minimum_degree(Graph graph, OrderingBudget& budget, Watch& watch);

// The same order for a part of a larger graph. The last `halo` nodes are the part's neighbours, which count
// in the degrees but are left out of the order (Pellegrini, Roman and Amestoy 2000).
Indices minimum_degree_within(const Graph& graph, int halo, Watch& watch);

// A graph this small needs no degrees.
bool is_ordered_on_bits(int nodes);

}  // namespace dikin
