#pragma once

#include "linalg/ordering/dissection/weighted_graph.hpp"

namespace dikin::dissection {

// Groups the nodes that are adjacent and have the same other neighbours (Ashcraft 1995). A minimal separator
// holds all of such a group or none of it, so the group can be one node.
Groups identical_nodes(const Pattern& graph, Watch& watch);

}  // namespace dikin::dissection
