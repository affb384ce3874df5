#include "linalg/ordering/dissection/weighted_graph.hpp"

#include <algorithm>
#include <numeric>

namespace dikin::dissection {
namespace {

// A share of a contraction needs this many edges to repay the waking of a thread.
constexpr int kEdgesPerShare = 30'000;

// Fills the lists of the groups from `first` to `last`, from the position `end` on.
void contract_share(const WeightedGraph& graph, const Groups& groups, int first, int last, int end,
                    WeightedGraph& coarse, Watch& watch) {
  Indices sums(coarse.nodes(), 0);
  int *const sum = sums.data(), *const target = coarse.target.get();
  const int *const group_of = groups.of.data(), *const fine_target = graph.target.get();
  const int* const fine_weight = graph.edge_weight.get();
  for (int group = first; group < last; ++group) {
    const int begin = end;
    sum[group] = 1;  // as if listed already, which leaves out the edges within the group
    for (const int v : groups.members.column(group)) {
      coarse.weight[group] += graph.weight[v];
      for (int p = graph.list[v].begin, stop = graph.list[v].end; p < stop; ++p) {
        const int other = group_of[fine_target[p]], so_far = sum[other];
        target[end] = other;
        end += so_far == 0;
        sum[other] = so_far + (fine_weight != nullptr ? fine_weight[p] : 1);
      }
      watch.tick(graph.degree(v) + 1);
    }
    sum[group] = 0;
    for (int p = begin; p < end; ++p) coarse.edge_weight[p] = std::exchange(sum[target[p]], 0);
    coarse.list[group] = {begin, end};
  }
}

}  // namespace

WeightedGraph::WeightedGraph(int nodes, int capacity, bool has_edge_weights)
    : list(nodes),
      weight(nodes, 0),
      target(new int[capacity + std::size_t{1}]),
      edge_weight(has_edge_weights ? new int[capacity] : nullptr) {}

WeightedGraph::WeightedGraph(const Pattern& pattern)
    : WeightedGraph(pattern.columns(), pattern.entries(), false) {
  std::ranges::fill(weight, 1);
  std::copy_n(pattern.index.data(), pattern.entries(), target.get());
  for (int v = 0; v < nodes(); ++v) list[v] = {pattern.start[v], pattern.start[v + 1]};
}

int WeightedGraph::total_weight() const { return std::accumulate(weight.begin(), weight.end(), 0); }

int WeightedGraph::edges() const {
  int count = 0;
  for (const auto [begin, end] : list) count += end - begin;
  return count;
}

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

WeightedGraph contracted(const WeightedGraph& graph, const Groups& groups, Team& team) {
  const int count = groups.members.columns();
  Indices edges_before(count + 1, 0);
  for (int v = 0; v < graph.nodes(); ++v) edges_before[groups.of[v] + 1] += graph.degree(v);
  std::partial_sum(edges_before.begin(), edges_before.end(), edges_before.begin());
  const std::int64_t edges = edges_before.back();
  WeightedGraph coarse(count, edges_before.back(), true);
  const int shares = std::clamp(edges_before.back() / kEdgesPerShare, 1, team.pool.size());
  const auto first_of = [&](int share) {
    if (share == shares) return count;
    return static_cast<int>(std::ranges::lower_bound(edges_before, edges * share / shares) -
                            edges_before.begin());
  };
  team.run(shares, [&](int share, Team& alone) {
    const int first = first_of(share);
    contract_share(graph, groups, first, first_of(share + 1), edges_before[first], coarse, alone.watch);
  });
  return coarse;
}

WeightedGraph subgraph(const WeightedGraph& graph, std::span<const int> nodes, const Indices& place,
                       Watch& watch) {
  int capacity = 0, end = 0;
  for (const int v : nodes) capacity += graph.degree(v);
  WeightedGraph part(length(nodes), capacity, false);
  for (int k = 0; k < length(nodes); ++k) {
    const int begin = end;
    for (const int neighbour : graph.neighbours(nodes[k])) {
      const int other = place[neighbour];
      part.target[end] = other;
      end += other >= 0;
    }
    part.list[k] = {begin, end};
    part.weight[k] = graph.weight[nodes[k]];
    watch.tick(graph.degree(nodes[k]) + 1);
  }
  return part;
}

}  // namespace dikin::dissection
