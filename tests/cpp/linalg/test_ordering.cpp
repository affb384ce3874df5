#include <doctest/doctest.h>

#include <numeric>
#include <set>

#include "drawing.hpp"
#include "kkt/direct/reduced_graph.hpp"
#include "linalg/ordering/elimination_tree.hpp"
#include "linalg/ordering/locality.hpp"
#include "linalg/ordering/minimum_degree.hpp"

namespace dikin::samples {
namespace {

// The factor's entries below its diagonal, found by carrying the elimination out.
int entries_below(Drawing graph, const Indices& order) {
  int count = 0;
  for (const int pivot : order) {
    const std::set<int> clique = graph.neighbours[pivot];
    count += length(clique);
    for (const int a : clique) {
      graph.neighbours[a].erase(pivot);
      for (const int b : clique) graph.join(a, b);
    }
  }
  return count;
}

}  // namespace

TEST_CASE("minimum degree orders a tree and a star without fill") {
  Random random(1);
  Drawing tree(300), star(300);
  for (int node = 1; node < 300; ++node) {
    tree.join(node, random.below(node));
    star.join(node, 0);
  }
  CHECK(entries_below(tree, tree.minimum_degree()) == 299);
  CHECK(entries_below(star, star.minimum_degree()) == 299);
}

TEST_CASE("minimum degree beats the banded order of a grid") {
  constexpr int kSide = 16;
  Drawing grid(kSide * kSide);
  for (int node = 0; node < kSide * kSide; ++node) {
    if (node % kSide > 0) grid.join(node, node - 1);
    if (node >= kSide) grid.join(node, node - kSide);
  }
  CHECK(entries_below(grid, grid.minimum_degree()) < 0.6 * entries_below(grid, grid.natural_order()));
}

TEST_CASE("an ordering that moves from lists to bits keeps the fill of one on bits alone") {
  Random random(5);
  Drawing core(500), padded(2100);
  for (int k = 0; k < 2500; ++k) {
    const int a = random.below(500), b = random.below(500);
    core.join(a, b);
    padded.join(a, b);
  }
  Watch watch;
  const double on_bits = EliminationTree(core.pattern(), core.minimum_degree(), watch).entries;
  const auto order = order_within(padded.graph());
  REQUIRE(order);
  CHECK(inverse_permutation(inverse_permutation(*order)) == *order);
  CHECK(EliminationTree(padded.pattern(), *order, watch).entries - 1600 < 1.05 * on_bits);
  CHECK_FALSE(order_within(core.graph(), 1000));
}

TEST_CASE("long lists are not read again for each of their neighbours") {
  constexpr int kHubs = 40, kLeaves = 8000;
  Random random(3);
  Drawing drawing(kHubs + kLeaves);
  for (int leaf = kHubs; leaf < kHubs + kLeaves; ++leaf) {
    for (int k = 0; k < 3; ++k) drawing.join(leaf, random.below(kHubs));
  }
  const Graph graph = drawing.graph();
  Watch watch;
  const auto order = order_within(graph, 10.0 * graph.edges.entries());
  REQUIRE(order);
  CHECK(EliminationTree(graph.edges, *order, watch).entries <= 4 * kLeaves + kHubs * kHubs);
  CHECK_FALSE(order_within(graph, kInfinity, kLeaves));
}

TEST_CASE("cliques that are not formed give the fill of those that are") {
  Random random(4);
  SparseMatrix A;
  A.rows = 150;
  for (int j = 0; j < 60; ++j) {
    std::set<int> rows;
    for (int k = 0, first = random.below(120); k < 2 + j % 20; ++k) rows.insert(first + random.below(30));
    for (const int i : rows) A.push(i, 1);
    A.end_column();
  }
  const Lines lines(A);
  Context context;
  for (const Partition& partition :
       {Partition::by_degree(lines, kColumns, 150), Partition::shortest_first(lines),
        Partition::by_degree(lines, kRows, 5)}) {
    const Graph formed = reduced_graph(lines, partition, A.rows, context);
    Graph graph = reduced_graph(lines, partition, 3, context);
    REQUIRE(graph.cliques.columns() > 0);
    CHECK(graph.degree == formed.degree);
    const Indices order = order_within(graph).value();
    const EliminationTree tree(std::move(graph).with_stars(order, true), order, context.watch);
    CHECK(tree.below == EliminationTree(formed.edges, order, context.watch).below);
    const Indices other_order = order_within(formed).value();
    CHECK(tree.entries < 1.2 * EliminationTree(formed.edges, other_order, context.watch).entries);

    OrderingBudget unlimited;
    const EliminationTree from_bits =
        minimum_degree(graph_of_cliques(lines, partition), unlimited, context.watch).value().tree;
    const EliminationTree from_edges(formed.edges, from_bits.node, context.watch);
    CHECK(from_bits.node == from_edges.node);
    CHECK(from_bits.parent == from_edges.parent);
    CHECK(from_bits.below == from_edges.below);
  }
}

TEST_CASE("the elimination tree counts the fill of graphs from empty to full") {
  Random random(2);
  for (const int nodes : {0, 1, 2, 9, 40}) {
    for (const int edges : {0, nodes, 3 * nodes, 4 * nodes * nodes}) {
      Drawing graph(nodes);
      for (int k = 0; k < edges; ++k) graph.join(k % nodes, random.below(nodes));
      const Indices order = graph.minimum_degree();
      Watch watch;
      const EliminationTree tree(graph.pattern(), order, watch);
      CHECK(std::accumulate(tree.below.begin(), tree.below.end(), 0) == entries_below(graph, order));
    }
  }
}

TEST_CASE("the columns of a tall dense block wait for most of its rows") {
  const Drawing block = tall_block(750, 50);
  Watch watch;
  const double least = EliminationTree(block.pattern(), block.natural_order(), watch).multiplications;
  CHECK(EliminationTree(block.pattern(), block.minimum_degree(), watch).multiplications < 2.5 * least);
}

TEST_CASE("a shuffled path gets a local order, and a path in order keeps its own") {
  constexpr int kRows = 200'000;
  const auto path = [](const Indices& node) {
    SparseMatrix A;
    A.rows = kRows;
    for (int k = 1; k < kRows; A.end_column(), ++k) {
      A.push(node[k - 1], 1);
      A.push(node[k], -1);
    }
    A.end_column();  // an empty one
    return A;
  };
  Indices all(kRows);
  std::iota(all.begin(), all.end(), 0);
  CHECK(!order_for_locality(path(all)));

  Indices shuffled = all;
  Random random(1);
  for (int k = 1; k < kRows; ++k) std::swap(shuffled[k], shuffled[random.below(k)]);
  const SparseMatrix A = path(shuffled);
  LocalOrder order = order_for_locality(A).value();
  const Indices place = inverse_permutation(order.rows);
  int widest = 0;
  for (int k = 1; k < kRows; ++k)
    widest = std::max(widest, std::abs(place[shuffled[k]] - place[shuffled[k - 1]]));
  CHECK(widest <= 2);
  for (Indices* numbers : {&order.rows, &order.columns}) {
    std::ranges::sort(*numbers);
    CHECK(*numbers == all);
  }
}

}  // namespace dikin::samples
