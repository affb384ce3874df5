#pragma once

#include "linalg/partition.hpp"
#include "support/context.hpp"

namespace dikin {

// The pattern of a symmetric matrix, without its diagonal. A long line would join a great many pairs of
// nodes, so it may stay a clique: a list of nodes that are all neighbours.
struct Graph {
  int order() const { return edges.columns(); }

  // A graph of edges alone that has the same factor in this order. Each clique becomes a star around its
  // first node, whose elimination joins the rest (Gilbert, Li, Ng and Peyton 2001). Unless it is to be
  // symmetric, only that node lists the star's edges.
  Pattern with_stars(const Indices& order, bool is_symmetric) &&;

  Pattern edges;
  Pattern cliques;
  Indices degree;  // the number of each node's neighbours, of both kinds
};

// The reduced system's graph. Eliminated lines of a degree above `longest` stay cliques.
Graph reduced_graph(const Lines& lines, const Partition& partition, int longest, Context& context);

// The same with every eliminated line as a clique, and without degrees. That needs no search.
Graph graph_of_cliques(const Lines& lines, const Partition& partition);

// Sums over the nodes, from a sample. They tell a graph's size before it is formed.
struct DegreeSums {
  double degrees, squares;
};
DegreeSums estimate_degrees(const Lines& lines, const Partition& partition, Watch& watch);

}  // namespace dikin
