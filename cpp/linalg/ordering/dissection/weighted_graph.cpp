#include "linalg/ordering/dissection/weighted_graph.hpp"

#include <algorithm>
#include <numeric>

namespace dikin::dissection {

WeightedGraph::WeightedGraph(int nodes, int capacity, bool has_edge_weights)
    : start(nodes + 1, 0),
      weight(nodes, 0),
      target(new int[capacity + std::size_t{1}]),
      edge_weight(has_edge_weights ? new int[capacity] : nullptr) {}

WeightedGraph::WeightedGraph(const Pattern& pattern)
    : WeightedGraph(pattern.columns(), pattern.entries(), false) {
  std::ranges::fill(weight, 1);
  std::copy_n(pattern.index.data(), pattern.entries(), target.get());
  start = pattern.start;
}

int WeightedGraph::total_weight() const { return std::accumulate(weight.begin(), weight.end(), 0); }

Groups::Groups(Indices group_of, int count) : of(std::move(group_of)) {
  members.rows = length(of);
  members.start.assign(count + 1, 0);
  for (const int group : of) members.start[group + 1] += group != kNoGroup;
  std::partial_sum(members.start.begin(), members.start.end(), members.start.begin());
  members.index.resize(members.entries());
  Indices next = members.start;
  for (int v = 0; v < length(of); ++v) {
    if (of[v] != kNoGroup) members.index[next[of[v]]++] = v;
  }
}

WeightedGraph contracted(const WeightedGraph& graph, const Groups& groups, Watch& watch) {
  WeightedGraph coarse(groups.members.columns(), graph.edges(), true);
  Indices sums(coarse.nodes(), 0);  // the weight of the edges from the current group to each other
  int *const sum = sums.data(), *const target = coarse.target.get();
  const int* const group_of = groups.of.data();
  for (int group = 0, end = 0; group < coarse.nodes(); ++group) {
    sum[group] = 1;  // as if listed already, which leaves out the edges within the group
    for (const int v : groups.members.column(group)) {
      coarse.weight[group] += graph.weight[v];
      for (int p = graph.start[v], stop = graph.start[v + 1]; p < stop; ++p) {
        const int other = group_of[graph.target[p]], so_far = sum[other];
        target[end] = other;
        end += so_far == 0;
        sum[other] = so_far + graph.weight_of_edge(p);
      }
      watch.tick(graph.degree(v) + 1);
    }
    sum[group] = 0;
    for (int p = coarse.start[group]; p < end; ++p) coarse.edge_weight[p] = std::exchange(sum[target[p]], 0);
    coarse.start[group + 1] = end;
  }
  return coarse;
}

WeightedGraph subgraph(const WeightedGraph& graph, std::span<const int> nodes, const Indices& place,
                       Watch& watch) {
  int capacity = 0, end = 0;
  for (const int v : nodes) capacity += graph.degree(v);
  WeightedGraph part(length(nodes), capacity, false);
  for (int k = 0; k < length(nodes); ++k) {
    for (const int neighbour : graph.neighbours(nodes[k])) {
      const int other = place[neighbour];
      part.target[end] = other;
      end += other >= 0;
    }
    part.start[k + 1] = end;
    part.weight[k] = graph.weight[nodes[k]];
    watch.tick(graph.degree(nodes[k]) + 1);
  }
  return part;
}

}  // namespace dikin::dissection
