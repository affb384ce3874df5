#pragma once

#include "support/sparse_matrix.hpp"
#include "support/watch.hpp"

namespace dikin {

inline constexpr int kNoParent = -1;

// What an order of elimination does to a symmetric graph, found without forming the factor.
// Columns are numbered in a postorder of the tree, which has the same fill as the order given.
struct EliminationTree {
  EliminationTree(const Pattern& graph, const Indices& order, Watch& watch);
  // For an ordering that knows the parents and counts already. All three are by place in the order.
  EliminationTree(const Indices& order, const Indices& parents, const Indices& counts);

  Indices node;    // the graph's node for each column
  Indices parent;  // the first row below the diagonal
  Indices below;   // the number of entries below the diagonal
  double entries = 0, multiplications = 0;

 private:
  Indices take_postorder(const Indices& order, const Indices& parents);
  void add_up();
};

Indices inverse_permutation(const Indices& order);

// The nodes of a forest, each after its descendants, with every subtree in one piece. Parents follow
// children.
Indices postorder(const Indices& parent);

}  // namespace dikin
