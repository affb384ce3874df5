#pragma once

#include "support/sparse_matrix.hpp"

namespace dikin {

// The pattern of a symmetric matrix, without its diagonal. A long row or column would join a great many pairs
// of nodes, so it may stay a clique: a list of nodes that are all neighbours.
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

}  // namespace dikin
