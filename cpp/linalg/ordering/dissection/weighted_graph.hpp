#pragma once

#include <memory>
#include <span>

#include "support/sparse_matrix.hpp"
#include "support/watch.hpp"

namespace dikin::dissection {

// A symmetric graph without loops. A node's weight is the number of the matrix's rows that it stands for, and
// an edge's weight is the number of edges that were merged into it.
struct WeightedGraph {
  // The lists are not filled in, and their memory is not touched. Without weights on the edges, each counts
  // as 1.
  WeightedGraph(int nodes, int capacity, bool has_edge_weights);
  WeightedGraph() = default;
  explicit WeightedGraph(const Pattern& pattern);

  int nodes() const { return length(weight); }
  int degree(int v) const { return start[v + 1] - start[v]; }
  std::span<const int> neighbours(int v) const { return {&target[start[v]], &target[start[v + 1]]}; }
  int weight_of_edge(int p) const { return edge_weight ? edge_weight[p] : 1; }

  // The total weight of the nodes, and the number of edges, counted from both ends.
  int total_weight() const;
  int edges() const { return start.back(); }

  Indices start{0}, weight;
  std::unique_ptr<int[]> target, edge_weight;
};

inline constexpr int kNoGroup = -1;

// Disjoint sets of a graph's nodes.
struct Groups {
  // Takes the group of each node, or kNoGroup.
  Groups(Indices group_of, int count);

  Indices of;
  Pattern members;
};

// The graph in which each group is one node. Every node must be in a group.
WeightedGraph contracted(const WeightedGraph& graph, const Groups& groups, Watch& watch);

// The graph on these nodes, in this order. `place` gives the position of each in that list, and is negative
// for their other neighbours.
WeightedGraph subgraph(const WeightedGraph& graph, std::span<const int> nodes, const Indices& place,
                       Watch& watch);

}  // namespace dikin::dissection
