#pragma once

#include <memory>
#include <span>

#include "support/sparse_matrix.hpp"
#include "support/team.hpp"

namespace dikin::dissection {

// A symmetric graph without loops. A node's weight is the number of the matrix's rows that it stands for, and
// an edge's weight is the number of edges that were merged into it.
struct WeightedGraph {
  // Lists may have gaps between them, so that threads can write them without knowing each other's lengths.
  struct List {
    int begin, end;
  };

  // The lists are not filled in. Without weights on the edges, each counts as 1.
  WeightedGraph(int nodes, int capacity, bool has_edge_weights);
  WeightedGraph() = default;
  explicit WeightedGraph(const Pattern& pattern);

  int nodes() const { return length(weight); }
  int degree(int v) const { return list[v].end - list[v].begin; }
  std::span<const int> neighbours(int v) const { return {&target[list[v].begin], &target[list[v].end]}; }
  int weight_of_edge(int p) const { return edge_weight ? edge_weight[p] : 1; }

  // The total weight of the nodes, and the number of edges, counted from both ends.
  int total_weight() const;
  int edges() const;

  std::vector<List> list;
  Indices weight;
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
WeightedGraph contracted(const WeightedGraph& graph, const Groups& groups, Team& team);

// The graph on these nodes, in this order. `place` gives the position of each in that list, and is negative
// for their other neighbours.
WeightedGraph subgraph(const WeightedGraph& graph, std::span<const int> nodes, const Indices& place,
                       Watch& watch);

}  // namespace dikin::dissection
