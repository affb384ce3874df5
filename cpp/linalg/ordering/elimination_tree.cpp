#include "linalg/ordering/elimination_tree.hpp"

#include <numeric>
#include <utility>

namespace dikin {
namespace {

// Liu (1986): each entry left of the diagonal hangs the root of its subtree under the current row.
Indices find_parents(const Pattern& graph, const Indices& order, Watch& watch) {
  const int n = graph.columns();
  const Indices position = inverse_permutation(order);
  Indices parent(n, kNoParent), shortcut(n, n);
  for (int k = 0; k < n; ++k) {
    watch.tick(graph.count(order[k]));
    for (const int neighbour : graph.column(order[k])) {
      for (int i = position[neighbour]; i < k;) {
        const int next = std::exchange(shortcut[i], k);
        if (next == n) parent[i] = k;
        i = next;
      }
    }
  }
  return parent;
}

// Gilbert, Ng and Peyton (1994). Row i of L is a subtree. Counting +1 at each of its leaves, and −1 where two
// successive leaves' paths meet and above its root, the sum over a column's descendants is 1 if it is in the
// row.
Indices count_below(const Pattern& graph, const Indices& node, const Indices& parent, Watch& watch) {
  const int n = graph.columns();
  const Indices position = inverse_permutation(node);
  Indices first_descendant(n), set(n), count(n, 0), last_entry(n, -1), last_leaf(n, -1);
  std::iota(set.begin(), set.end(), 0);
  first_descendant = set;
  for (int j = 0; j < n; ++j) {
    watch.tick(graph.count(node[j]));
    const int first = first_descendant[j];
    if (first == j) ++count[j];
    for (const int neighbour : graph.column(node[j])) {
      const int i = position[neighbour];
      // Rows above j are finished, and writing to them is harmless. That leaves one branch, rarely taken.
      if (!((std::exchange(last_entry[i], j) < first) & (i > j))) continue;
      ++count[j];
      int meeting = std::exchange(last_leaf[i], j);
      if (meeting < 0) continue;
      while (set[meeting] != meeting) meeting = set[meeting] = set[set[meeting]];
      --count[meeting];
    }
    if (parent[j] == kNoParent) continue;
    set[j] = parent[j];
    first_descendant[parent[j]] = std::min(first_descendant[parent[j]], first);
  }
  for (int j = 0; j < n; ++j) {
    --count[j];
    if (parent[j] != kNoParent) count[parent[j]] += count[j];
  }
  return count;
}

}  // namespace

Indices inverse_permutation(const Indices& order) {
  Indices position(order.size());
  for (int k = 0; k < length(order); ++k) position[order[k]] = k;
  return position;
}

Indices postorder(const Indices& parent) {
  const int n = length(parent);
  Indices size(n, 1), end(n), order(n);
  for (int j = 0; j < n; ++j) {
    if (parent[j] != kNoParent) size[parent[j]] += size[j];
  }
  int roots_end = n;
  for (int j = n - 1; j >= 0; --j) {
    int& free_end = parent[j] == kNoParent ? roots_end : end[parent[j]];
    end[j] = free_end - 1;
    order[end[j]] = j;
    free_end -= size[j];
  }
  return order;
}

EliminationTree::EliminationTree(const Pattern& graph, const Indices& order, Watch& watch) {
  take_postorder(order, find_parents(graph, order, watch));
  below = count_below(graph, node, parent, watch);
  add_up();
}

EliminationTree::EliminationTree(const Indices& order, const Indices& parents, const Indices& counts) {
  below = take_postorder(order, parents);
  for (int& entry : below) entry = counts[entry];
  add_up();
}

// Sets `node` and `parent`. Returns each column's place in the order.
Indices EliminationTree::take_postorder(const Indices& order, const Indices& parents) {
  Indices post = postorder(parents);
  const Indices place = inverse_permutation(post);
  node.resize(order.size());
  parent.resize(order.size());
  for (int j = 0; j < length(post); ++j) {
    node[j] = order[post[j]];
    parent[j] = parents[post[j]] == kNoParent ? kNoParent : place[parents[post[j]]];
  }
  return post;
}

void EliminationTree::add_up() {
  for (const double count : below) {
    entries += count + 1;
    multiplications += count * (count + 1) / 2;
  }
}

}  // namespace dikin
