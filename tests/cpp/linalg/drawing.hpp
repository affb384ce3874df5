// Graphs for the tests of orderings.
#pragma once

#include <doctest/doctest.h>

#include <numeric>
#include <set>

#include "linalg/ordering/minimum_degree.hpp"
#include "samples.hpp"

namespace dikin::samples {

inline std::optional<Indices> order_within(const Graph& graph, double reads = kInfinity,
                                           double multiplications = kInfinity) {
  Watch watch;
  OrderingBudget budget;
  budget.limit(reads, multiplications);
  const auto found = minimum_degree(graph, budget, watch);
  return found ? std::optional(found->tree.node) : std::nullopt;
}

struct Drawing {
  explicit Drawing(int nodes) : neighbours(nodes) {}

  void join(int a, int b) {
    if (a == b) return;
    neighbours[a].insert(b);
    neighbours[b].insert(a);
  }

  Pattern pattern() const {
    Pattern result;
    result.rows = length(neighbours);
    for (const std::set<int>& list : neighbours) {
      result.index.insert(result.index.end(), list.begin(), list.end());
      result.end_column();
    }
    return result;
  }

  Graph graph() const {
    Graph result{pattern(), {}, {}};
    for (const std::set<int>& list : neighbours) result.degree.push_back(length(list));
    return result;
  }

  Indices natural_order() const {
    Indices order(neighbours.size());
    std::iota(order.begin(), order.end(), 0);
    return order;
  }

  Indices minimum_degree() const {
    Indices order = order_within(graph()).value();
    REQUIRE(std::ranges::is_permutation(order, natural_order()));
    return order;
  }

  std::vector<std::set<int>> neighbours;
};

// Each row is joined to each column. The rows come first.
inline Drawing tall_block(int rows, int columns) {
  Drawing block(rows + columns);
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < columns; ++j) block.join(i, rows + j);
  }
  return block;
}

}  // namespace dikin::samples
