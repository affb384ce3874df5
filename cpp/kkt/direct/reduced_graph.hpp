#pragma once

#include "kkt/direct/partition.hpp"
#include "linalg/ordering/graph.hpp"
#include "support/context.hpp"

namespace dikin {

// The reduced system's graph. Eliminated rows or columns of a degree above `longest` stay cliques.
Graph reduced_graph(const Lines& lines, const Partition& partition, int longest, Context& context);

// The same with every eliminated row or column as a clique, and without degrees. That needs no search.
Graph graph_of_cliques(const Lines& lines, const Partition& partition);

// Sums over the nodes, from a sample. They tell a graph's size before it is formed.
struct DegreeSums {
  double degrees, squares;
};
DegreeSums estimate_degrees(const Lines& lines, const Partition& partition, Watch& watch);

}  // namespace dikin
