#pragma once

#include "linalg/ordering/elimination_tree.hpp"

namespace dikin {

// A column with at most this many entries below the diagonal is faster alone than in a dense panel.
inline constexpr int kThinLimit = 12;

// The final order of the columns. Thin ones come first: the bottom of the tree, where columns are short.
// The rest form supernodes, which are stored dense, with zeros where that saves time.
struct Supernodes {
  // Nodes from `positive` on have negative pivots. They come first in their supernode, as in the normal
  // equations.
  Supernodes(const Pattern& graph, const EliminationTree& tree, int positive);

  Indices node;   // the graph's node for each column
  Indices start;  // each supernode's first column, and then the end; the columns before start[0] are thin
};

}  // namespace dikin
