#include "linalg/ordering/dissection/leaf.hpp"

#include "linalg/ordering/minimum_degree.hpp"

namespace dikin::dissection {
namespace {

constexpr int kOutside = -1;

// Takes the lists of a leaf's own nodes, and adds those of its halo. Edges within the halo do not matter.
Graph with_halo_lists(Pattern edges) {
  const int inner = edges.columns();
  Indices degree(edges.rows, 0), next(edges.rows);
  for (const int v : edges.index) ++degree[v];
  for (int v = inner; v < edges.rows; ++v) {
    next[v] = edges.entries();
    edges.start.push_back(next[v] + degree[v]);
  }
  edges.index.resize(edges.entries());
  for (int v = 0; v < inner; ++v) {
    degree[v] = edges.count(v);
    for (const int other : edges.column(v)) {
      if (other >= inner) edges.index[next[other]++] = v;
    }
  }
  return {std::move(edges), {}, std::move(degree)};
}

}  // namespace

void LeafOrdering::sort(std::span<int> leaf, Watch& watch) {
  place_.resize(graph_.columns(), kOutside);
  Indices nodes(leaf.begin(), leaf.end());
  for (int k = 0; k < length(leaf); ++k) place_[leaf[k]] = k;
  Pattern edges;
  for (const int v : leaf) {
    for (const int neighbour : graph_.column(v)) {
      if (place_[neighbour] == kOutside) {
        place_[neighbour] = length(nodes);
        nodes.push_back(neighbour);
      }
      edges.index.push_back(place_[neighbour]);
    }
    edges.end_column();
    watch.tick(graph_.count(v) + 1);
  }
  edges.rows = length(nodes);
  for (const int v : nodes) place_[v] = kOutside;
  const int halo = length(nodes) - length(leaf);
  const Indices order = minimum_degree_within(with_halo_lists(std::move(edges)), halo, watch);
  for (int k = 0; k < length(leaf); ++k) leaf[k] = nodes[order[k]];
}

}  // namespace dikin::dissection
