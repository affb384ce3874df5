#pragma once

#include <span>

#include "support/sparse_matrix.hpp"
#include "support/watch.hpp"

namespace dikin::dissection {

// Orders the parts that are not dissected further, by minimum degree. It keeps an array as long as the graph,
// so one object serves many leaves, on one thread.
class LeafOrdering {
 public:
  explicit LeafOrdering(const Pattern& graph) : graph_(graph) {}

  // Puts these nodes in their order of elimination, given that their other neighbours come later.
  void sort(std::span<int> leaf, Watch& watch);

 private:
  const Pattern& graph_;
  Indices place_;  // of each node in the leaf or its halo
};

}  // namespace dikin::dissection
