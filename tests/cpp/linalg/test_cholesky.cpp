#include <doctest/doctest.h>

#include "drawing.hpp"
#include "linalg/cholesky/cholesky.hpp"

namespace dikin::samples {

TEST_CASE("the pages of a large new factor are mapped under the watch") {
  // A star whose centre goes first has a full factor.
  Drawing star(4000);
  for (int leaf = 1; leaf < 4000; ++leaf) star.join(0, leaf);
  const Pattern graph = star.pattern();
  Context context;
  MemoryBudget memory(context);
  const EliminationTree tree(graph, star.natural_order(), context.watch);
  const Layout layout(graph, tree, graph.columns(), memory, context.watch);
  Cholesky cholesky(layout, {}, widest_kernels(), memory, context);
  context.watch.expire();
  CHECK_THROWS_AS(cholesky.clear(), OutOfTime);
}

TEST_CASE("siblings with the same entries share panels, even below a large clique") {
  constexpr int kRows = 600, kColumns = 50, kLate = 200;
  const Drawing block = tall_block(kRows, kColumns);
  Indices order = block.natural_order();
  std::rotate(order.begin() + kRows - kLate, order.begin() + kRows, order.end());
  const Pattern graph = block.pattern();
  Context context;
  MemoryBudget memory(context);
  const Layout layout(graph, EliminationTree(graph, order, context.watch), graph.columns(), memory,
                      context.watch);
  CHECK(length(layout.blocks) < (kRows - kLate) / 5);
}

}  // namespace dikin::samples
