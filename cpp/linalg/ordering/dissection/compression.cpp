#include "linalg/ordering/dissection/compression.hpp"

#include <bit>

#include "linalg/ordering/dissection/random.hpp"

namespace dikin::dissection {

// Nodes are compared by a hash of 64 bits alone. A collision could add a little fill, but any grouping leads
// to a valid order.
Groups identical_nodes(const Pattern& graph, Watch& watch) {
  const int nodes = graph.columns();
  std::vector<std::uint64_t> key(nodes), hash_of_group;
  for (int v = 0; v < nodes; ++v) key[v] = scrambled(v);
  Indices group_of(nodes), table(std::bit_ceil(2 * key.size()), kNoGroup);
  const std::size_t mask = table.size() - 1;
  for (int v = 0; v < nodes; ++v) {
    std::uint64_t hash = key[v];
    for (const int neighbour : graph.column(v)) hash += key[neighbour];
    std::size_t slot = hash & mask;
    while (table[slot] != kNoGroup && hash_of_group[table[slot]] != hash) slot = (slot + 1) & mask;
    if (table[slot] == kNoGroup) {
      table[slot] = length(hash_of_group);
      hash_of_group.push_back(hash);
    }
    group_of[v] = table[slot];
    watch.tick(graph.count(v) + 1);
  }
  return {std::move(group_of), length(hash_of_group)};
}

}  // namespace dikin::dissection
