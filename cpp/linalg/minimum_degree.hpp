#pragma once

#include <optional>

#include "support/sparse_matrix.hpp"
#include "support/watch.hpp"

namespace dikin {

// An order of elimination for a symmetric graph without loops: approximate minimum degree (Amestoy, Davis and
// Duff 1996), with pivots ranked by the fill that their degrees predict (Rothberg and Eisenstat 1998).
//
// Two-coloured graphs with long lists can take far longer to order than to factor. If `may_give_up`, that
// gives no order.
std::optional<Indices> minimum_degree_order(const Pattern& graph, bool may_give_up, Watch& watch);

}  // namespace dikin
