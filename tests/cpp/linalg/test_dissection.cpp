#include <doctest/doctest.h>

#include <numeric>
#include <set>

#include "drawing.hpp"
#include "linalg/ordering/dissection/bisection.hpp"
#include "linalg/ordering/dissection/coarsening.hpp"
#include "linalg/ordering/dissection/compression.hpp"
#include "linalg/ordering/dissection/gain_queue.hpp"
#include "linalg/ordering/dissection/leaf.hpp"
#include "linalg/ordering/dissection/nested_dissection.hpp"
#include "linalg/ordering/dissection/refinement.hpp"

namespace dikin::samples {
namespace {

// A box of points, each joined to the nearest ones. Each point is `copies` identical nodes.
Drawing lattice(int width, int height, int depth, int copies = 1) {
  const int points = width * height * depth;
  Drawing drawing(points * copies);
  const auto join = [&](int a, int b) {
    for (int k = 0; k < copies * copies; ++k) drawing.join(a + k / copies * points, b + k % copies * points);
  };
  for (int point = 0; point < points; ++point) {
    join(point, point);
    if (point % width > 0) join(point, point - 1);
    if (point / width % height > 0) join(point, point - width);
    if (point >= width * height) join(point, point - width * height);
  }
  return drawing;
}

Drawing scattered(int nodes, int edges) {
  Random random(nodes + edges);
  Drawing drawing(nodes);
  for (int k = 0; k < edges; ++k) {
    const int from = random.below(nodes);
    drawing.join(from, random.below(nodes));
  }
  return drawing;
}

Indices dissected(const Drawing& drawing, int threads = 1) {
  ThreadPool pool(threads);
  Watch watch;
  const Indices order = nested_dissection(drawing.pattern(), {pool, watch});
  Indices sorted = order;
  std::ranges::sort(sorted);
  REQUIRE(sorted == drawing.natural_order());
  return order;
}

double work_of(const Drawing& drawing, const Indices& order) {
  Watch watch;
  return EliminationTree(drawing.pattern(), order, watch).multiplications;
}

void check_separates(const dissection::WeightedGraph& graph, const dissection::Separator& separator) {
  std::array<int, 3> weight{};
  int crossing = 0;
  for (int v = 0; v < graph.nodes(); ++v) {
    weight[separator.side[v]] += graph.weight[v];
    for (const int other : graph.neighbours(v))
      crossing += separator.side[v] == dissection::kLeft && separator.side[other] == dissection::kRight;
  }
  CHECK(crossing == 0);
  CHECK(weight == separator.weight);
}

dissection::Separator separator_of(const Drawing& drawing) {
  Watch watch;
  const dissection::WeightedGraph graph(drawing.pattern());
  const dissection::Separator separator = find_separator(graph, dissection::Random(1), watch);
  check_separates(graph, separator);
  return separator;
}

}  // namespace

TEST_CASE("nested dissection takes much less work than minimum degree on a cube") {
  constexpr int kSide = 16;
  Drawing cube(kSide * kSide * kSide);
  const auto corner = [](int k) { return k % 2 + k / 2 % 2 * kSide + k / 4 * kSide * kSide; };
  for (int cell = 0; cell + corner(7) < kSide * kSide * kSide; ++cell) {
    if (cell % kSide == kSide - 1 || cell / kSide % kSide == kSide - 1) continue;
    for (int k = 0; k < 64; ++k) cube.join(cell + corner(k / 8), cell + corner(k % 8));
  }
  CHECK(work_of(cube, dissected(cube)) < 0.75 * work_of(cube, cube.minimum_degree()));
}

TEST_CASE("nested dissection gives one order for any number of threads") {
  for (const Drawing& drawing : {lattice(12, 12, 8, 3), scattered(3000, 40'000)}) {
    const Indices alone = dissected(drawing);
    for (const int threads : {2, 5}) CHECK(dissected(drawing, threads) == alone);
  }
}

TEST_CASE("nested dissection orders graphs that are empty, full, or in many pieces") {
  for (const int nodes : {0, 1, 2, 250, 700}) {
    for (const int edges : {0, nodes / 2, 2 * nodes, nodes * nodes / 8})
      dissected(scattered(nodes, edges), 2);
  }
  Drawing clique(230), star(1000);
  for (int k = 0; k < 230 * 230; ++k) clique.join(k / 230, k % 230);
  for (int leaf = 1; leaf < 1000; ++leaf) star.join(0, leaf);
  dissected(clique);
  CHECK(dissected(star).back() == 0);
}

TEST_CASE("a graph without good separators is ordered about as well as by minimum degree") {
  const Drawing drawing = scattered(2500, 25'000);
  CHECK(work_of(drawing, dissected(drawing)) < 1.2 * work_of(drawing, drawing.minimum_degree()));
}

TEST_CASE("the watch stops nested dissection") {
  const Pattern graph = lattice(15, 15, 15).pattern();
  for (const int threads : {1, 3}) {
    ThreadPool pool(threads);
    Watch watch(0);
    CHECK_THROWS_AS(nested_dissection(graph, {pool, watch}), OutOfTime);
  }
}

TEST_CASE("identical nodes become one, whose weight is their number") {
  Watch watch;
  const Pattern pattern = lattice(6, 5, 1, 3).pattern();
  const dissection::WeightedGraph compressed =
      contracted(dissection::WeightedGraph(pattern), dissection::identical_nodes(pattern, watch), watch);
  CHECK(compressed.weight == Indices(30, 3));
  CHECK(compressed.edges() == lattice(6, 5, 1).pattern().entries());
  CHECK(compressed.weight_of_edge(0) == 9);
}

TEST_CASE("coarsening halves a lattice and a star, and keeps to the limit of weight") {
  Drawing star(1000);
  for (int leaf = 1; leaf < 1000; ++leaf) star.join(0, leaf);
  Watch watch;
  dissection::Random random(1);
  for (const Drawing& drawing : {lattice(10, 10, 10), star}) {
    dissection::WeightedGraph graph(drawing.pattern());
    CHECK(close_nodes(graph, 2, random, watch).members.columns() < 570);
    std::ranges::fill(graph.weight, 2);
    CHECK(close_nodes(graph, 3, random, watch).members.columns() == 1000);
  }
}

TEST_CASE("the queue gives the highest gain first, and of equal gains the latest") {
  dissection::GainQueue queue(6);
  for (int node = 0; node < 6; ++node) queue.push(node, node - 3);
  queue.raise(0, 10);
  queue.raise(2, 2);
  Indices order;
  while (!queue.empty()) order.push_back(queue.pop());
  CHECK(order == Indices{0, 5, 2, 4, 3, 1});
}

TEST_CASE("refinement straightens a thick and crooked separator") {
  const dissection::WeightedGraph graph(lattice(40, 10, 1).pattern());
  dissection::Separator separator;
  for (int v = 0; v < graph.nodes(); ++v) {
    const int offset = v % 40 - 10 - v / 40 % 3;
    separator.side.push_back(offset < 0   ? dissection::kLeft
                             : offset < 4 ? dissection::kMiddle
                                          : dissection::kRight);
    ++separator.weight[separator.side.back()];
  }
  Watch watch;
  refine(graph, separator, watch);
  check_separates(graph, separator);
  CHECK(separator.weight[dissection::kMiddle] == 10);
}

TEST_CASE("the separator of a bar is a cross section, and a narrow neck is preferred to the centre") {
  CHECK(separator_of(lattice(60, 6, 6)).weight[dissection::kMiddle] == 36);

  Drawing two_lumps = scattered(300, 3000);
  two_lumps.neighbours.resize(1500);
  Random random(2);
  for (int k = 0; k < 12'000; ++k) two_lumps.join(300 + k % 1200, 300 + random.below(1200));
  for (int k = 0; k < 5; ++k) two_lumps.join(k, 300 + k);
  CHECK(separator_of(two_lumps).weight[dissection::kMiddle] == 5);
}

TEST_CASE("a leaf is ordered away from its halo") {
  // The leaf is a path, and one of its ends has five neighbours outside. Starting there would carry them
  // along.
  for (const int nodes : {50, 3000}) {
    for (const int end : {0, nodes - 1}) {
      Drawing drawing(nodes + 5);
      for (int v = 1; v < nodes; ++v) drawing.join(v - 1, v);
      for (int k = 0; k < 5; ++k) drawing.join(end, nodes + k);
      const Pattern graph = drawing.pattern();
      Indices order = drawing.natural_order();
      Watch watch;
      dissection::LeafOrdering(graph).sort(std::span(order).first(nodes), watch);
      CHECK(order[nodes - 1] == end);
      CHECK(std::set(order.begin(), order.end()).size() == order.size());
    }
  }
}

TEST_CASE("a leaf that moves from lists to bits still orders exactly its own nodes") {
  const Drawing drawing = scattered(3000, 12'000);
  const Pattern graph = drawing.pattern();
  Indices order = drawing.natural_order();
  Watch watch;
  dissection::LeafOrdering(graph).sort(std::span(order).first(2500), watch);
  CHECK(work_of(drawing, order) < 0.5 * work_of(drawing, drawing.natural_order()));
  std::sort(order.begin(), order.begin() + 2500);
  CHECK(order == drawing.natural_order());
}

}  // namespace dikin::samples
