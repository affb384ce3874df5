#include "linalg/ordering/dissection/bisection.hpp"

#include <algorithm>

#include "linalg/ordering/dissection/coarsening.hpp"
#include "linalg/ordering/dissection/refinement.hpp"

namespace dikin::dissection {
namespace {

// Coarsening ends at this many nodes, or when a step keeps more than this share of them.
constexpr int kCoarsestNodes = 60;
constexpr double kStalled = 0.9;
// No coarse node may weigh more than this many times the mean of the coarsest graph, or it could not move.
constexpr double kHeaviestOverMean = 1.5;
// The coarsest graph is cheap to split, so this many separators are grown in it.
constexpr int kSeeds = 2;

Separator first_separator(const WeightedGraph& graph, Random random, Watch& watch) {
  Separator best;
  for (int k = 0; k < kSeeds; ++k) {
    Separator grown = grown_from(random.below(graph.nodes()), graph, watch);
    refine(graph, grown, watch);
    if (k == 0 || grown.cost() < best.cost()) best = std::move(grown);
  }
  return best;
}

}  // namespace

Separator find_separator(const WeightedGraph& graph, Random random, Watch& watch) {
  if (graph.nodes() <= kCoarsestNodes) return first_separator(graph, random, watch);
  const int heaviest =
      std::max(2, static_cast<int>(kHeaviestOverMean * graph.total_weight() / kCoarsestNodes));
  const Groups groups = close_nodes(graph, heaviest, random, watch);
  if (groups.members.columns() > kStalled * graph.nodes()) return first_separator(graph, random, watch);
  const Separator coarse = find_separator(contracted(graph, groups, watch), random, watch);
  // A coarse graph can be a clique where the fine one is not.
  if (coarse.cost() == kInfinity) return first_separator(graph, random, watch);
  Separator separator{std::vector<Side>(graph.nodes()), coarse.weight};
  for (int v = 0; v < graph.nodes(); ++v) separator.side[v] = coarse.side[groups.of[v]];
  refine(graph, separator, watch);
  return separator;
}

}  // namespace dikin::dissection
