#include "linalg/ordering/graph.hpp"

#include <algorithm>

#include "linalg/ordering/elimination_tree.hpp"

namespace dikin {

Pattern Graph::with_stars(const Indices& order, bool is_symmetric) && {
  if (cliques.columns() == 0) return std::move(edges);
  const Indices position = inverse_permutation(order);
  Pattern result{.rows = edges.rows, .start = Indices(edges.start.size(), 0), .index = {}};
  Indices centre(cliques.columns());
  for (int c = 0; c < cliques.columns(); ++c) {
    int* members = cliques.index.data() + cliques.start[c];
    int first = length(order);
    for (const int i : cliques.column(c)) first = std::min(first, position[i]);
    centre[c] = order[first];
    // The centre leaves the list: the head takes its place, and is then skipped.
    for (int k = 1, count = cliques.count(c), head = members[0]; k < count; ++k)
      members[k] = members[k] == centre[c] ? head : members[k];
    result.start[centre[c] + 1] += cliques.count(c) - 1;
    for (int k = 1; is_symmetric && k < cliques.count(c); ++k) ++result.start[members[k] + 1];
  }
  for (int i = 0; i < edges.columns(); ++i) result.start[i + 1] += result.start[i] + edges.count(i);
  result.index.resize(result.entries());
  Indices next(edges.columns());
  for (int i = 0; i < edges.columns(); ++i) {
    std::ranges::copy(edges.column(i), result.index.begin() + result.start[i]);
    next[i] = result.start[i] + edges.count(i);
  }
  for (int c = 0; c < cliques.columns(); ++c) {
    int p = next[centre[c]];
    for (const int i : cliques.column(c).subspan(1)) {
      result.index[p++] = i;
      if (is_symmetric) result.index[next[i]++] = centre[c];
    }
    next[centre[c]] = p;
  }
  return result;
}

}  // namespace dikin
