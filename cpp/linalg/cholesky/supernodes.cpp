#include "linalg/cholesky/supernodes.hpp"

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <tuple>

#include "linalg/cost_model.hpp"
#include "linalg/sparse/runs.hpp"

namespace dikin {
namespace {

// Among so many siblings, it pays to look for those that are alike.
constexpr int kManySiblings = 8;

std::vector<char> find_thin(const EliminationTree& tree) {
  std::vector<char> thin(tree.node.size(), true);
  for (int j = 0; j < length(thin); ++j) {
    if (tree.below[j] > kThinLimit) thin[j] = false;
    if (!thin[j] && tree.parent[j] != kNoParent) thin[tree.parent[j]] = false;
  }
  return thin;
}

// Thin columns by height in the tree, and then by length. Neighbours are then independent and alike, so the
// processor overlaps them and predicts their loops. Where it can, a window ends with a whole subtree, so that
// threads can solve different windows.
Indices order_thin(const EliminationTree& tree, const std::vector<char>& thin) {
  Indices columns, level(thin.size(), 0), window(thin.size(), 0);
  columns.reserve(thin.size());
  for (int j = 0, open = 0, size = 0; j < length(thin); ++j) {
    if (!thin[j]) continue;
    columns.push_back(j);
    window[j] = open;
    const bool is_root = tree.parent[j] == kNoParent || !thin[tree.parent[j]];
    if (++size < (is_root ? kSortWindow / 2 : kSortWindow)) continue;
    ++open;
    size = 0;
  }
  for (const int j : columns) {
    const int parent = tree.parent[j];
    if (parent != kNoParent && window[parent] == window[j])
      level[parent] = std::max(level[parent], level[j] + 1);
  }
  sort_by_key(columns, [&](int j) { return tree.below[j]; });
  sort_by_key(columns, [&](int j) { return level[j]; });
  sort_by_key(columns, [&](int j) { return window[j]; });
  return columns;
}

// A column's entries in the matrix itself, below the diagonal. Siblings with equal ones share those rows.
struct OwnEntries {
  int count = 0;
  std::uint32_t hash = 0;

  auto operator<=>(const OwnEntries&) const = default;
};

OwnEntries own_entries(const Pattern& graph, const Indices& position, int node) {
  OwnEntries own;
  for (const int neighbour : graph.column(node)) {
    if (position[neighbour] <= position[node]) continue;
    constexpr std::uint32_t kGoldenRatio = 0x9E3779B9;
    const std::uint32_t mixed = kGoldenRatio * static_cast<std::uint32_t>(neighbour + 1);
    own = {own.count + 1, own.hash + (mixed ^ mixed >> 15) * kGoldenRatio};
  }
  return own;
}

// For each column that is not thin, the last column of its supernode.
Indices amalgamate(const Pattern& graph, const EliminationTree& tree, const std::vector<char>& thin) {
  const int n = length(thin);
  Indices leader(n), width(n, 1), below = tree.below, first_child(n, -1), next_sibling(n, -1), children;
  std::iota(leader.begin(), leader.end(), 0);
  Indices position(graph.columns(), n);
  for (int j = 0; j < n; ++j) position[tree.node[j]] = j;
  std::vector<OwnEntries> own(n);
  const auto merge_if_cheaper = [&](int gone, int survivor, int merged_below) {
    const double apart =
        cost::supernode(width[gone], below[gone]) + cost::supernode(width[survivor], below[survivor]);
    if (cost::supernode(width[gone] + width[survivor], merged_below) > apart) return false;
    leader[gone] = survivor;
    width[survivor] += width[gone];
    below[survivor] = merged_below;
    return true;
  };
  for (int j = 0; j < n; ++j) {
    if (thin[j]) continue;
    children.clear();
    for (int child = first_child[j]; child >= 0; child = next_sibling[child]) children.push_back(child);
    if (length(children) >= kManySiblings) {
      for (const int child : children) own[child] = own_entries(graph, position, tree.node[child]);
    }
    std::ranges::sort(children, std::greater(), [&](int a) { return std::tuple(below[a], own[a], a); });
    // Siblings may merge with each other too. In a tall LP that turns thousands of rank-1 updates into a few.
    int open = -1;
    for (const int child : children) {
      if (merge_if_cheaper(child, j, below[j])) continue;
      // Past some width the zeros between siblings cost more than a fresh panel would.
      const auto per_column = [&](int more) {
        return cost::supernode(width[open] + more, below[open]) / (width[open] + more);
      };
      const int shared = open >= 0 && own[child] == own[open] ? own[child].count : 0;
      if (open < 0 || per_column(width[child]) > per_column(0) ||
          !merge_if_cheaper(child, open, std::min(below[child] + below[open] - shared, below[j] + 1)))
        open = child;
    }
    if (tree.parent[j] != kNoParent) next_sibling[j] = std::exchange(first_child[tree.parent[j]], j);
  }
  for (int j = n - 1; j >= 0; --j) {
    while (leader[leader[j]] != leader[j]) leader[j] = leader[leader[j]];
  }
  return leader;
}

}  // namespace

Supernodes::Supernodes(const Pattern& graph, const EliminationTree& tree, int positive) {
  const int n = length(tree.node);
  const std::vector<char> thin = find_thin(tree);
  const Indices leader = amalgamate(graph, tree, thin);

  Indices thick, last(n), parent(n, kNoParent);
  thick.reserve(n);
  for (int j = 0; j < n; ++j) {
    if (thin[j]) continue;
    thick.push_back(j);
    last[leader[j]] = j;
  }
  for (const int j : thick) {
    if (last[leader[j]] == j && tree.parent[j] != kNoParent) parent[j] = last[leader[tree.parent[j]]];
  }
  const Indices rank = inverse_permutation(postorder(parent));
  sort_by_key(thick, [&](int j) { return 2 * rank[last[leader[j]]] + (tree.node[j] < positive); });

  node.reserve(n);
  for (const int j : order_thin(tree, thin)) node.push_back(tree.node[j]);
  for (int k = 0; k < length(thick); ++k) {
    if (k == 0 || leader[thick[k]] != leader[thick[k - 1]]) start.push_back(length(node));
    node.push_back(tree.node[thick[k]]);
  }
  start.push_back(n);
}

}  // namespace dikin
