#pragma once

#include <numeric>

#include "linalg/cholesky/cholesky.hpp"

namespace dikin {

// The seconds that the numeric factorisation of a dense matrix takes, on the code path of every solve.
inline double time_dense_factor(int order, int threads) {
  Context context{.pool = ThreadPool(threads)};
  Pattern graph{.rows = order, .index = {}};
  Indices natural(order);
  std::iota(natural.begin(), natural.end(), 0);
  for (int j = 0; j < order; ++j) {
    std::copy_if(natural.begin(), natural.end(), std::back_inserter(graph.index),
                 [j](int i) { return i != j; });
    graph.end_column();
  }
  MemoryBudget memory(context);
  const Layout layout(graph, EliminationTree(graph, natural, context.watch), order, memory, context.watch);
  Cholesky cholesky(layout, {}, widest_kernels(), memory, context);
  double* values = cholesky.clear();
  const std::vector<Slot> slots =
      layout.locate_outer_products({order, {0, order}, natural}, memory, context.watch);
  for (const Slot slot : slots) values[slot] = 1.0 / (1 + slot % 7);
  for (int j = 0; j < order; ++j) values[layout.diagonal(j)] = order;

  const double start = context.watch.seconds();
  cholesky.factor({0, 0});
  return context.watch.seconds() - start;
}

}  // namespace dikin
