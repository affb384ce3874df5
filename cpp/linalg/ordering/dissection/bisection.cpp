#include "linalg/ordering/dissection/bisection.hpp"

#include <algorithm>

#include "linalg/ordering/dissection/coarsening.hpp"
#include "linalg/ordering/dissection/refinement.hpp"

namespace dikin::dissection {
namespace {

// Coarsening ends at this many nodes, or when a step keeps more than this share of them.
constexpr int kCoarsestNodes = 100;
constexpr double kStalled = 0.9;
// No coarse node may weigh more than this many times the mean of the coarsest graph, or it could not move.
constexpr double kHeaviestOverMean = 1.5;
// The coarsest graph is cheap to split, so this many separators are grown in it.
constexpr int kSeeds = 4;
// The tries share the finest levels, which take most of the time, down to this share of the nodes.
constexpr double kSharedDownTo = 0.125;

Separator first_separator(const WeightedGraph& graph, Random random, Watch& watch) {
  Separator best;
  for (int k = 0; k < kSeeds; ++k) {
    Separator grown = grown_from(random.below(graph.nodes()), graph, watch);
    refine(graph, grown, watch);
    if (k == 0 || grown.cost() < best.cost()) best = std::move(grown);
  }
  return best;
}

// The tries part at the first graph with at most `parting_nodes` nodes.
Separator multilevel(const WeightedGraph& graph, int tries, int parting_nodes, Random random, Team& team) {
  if (tries > 1 && graph.nodes() <= parting_nodes) {
    std::vector<Separator> found(tries);
    team.run(tries, [&](int k, Team& alone) { found[k] = multilevel(graph, 1, 0, random.branch(k), alone); });
    return std::move(*std::ranges::min_element(found, {}, &Separator::cost));
  }
  if (graph.nodes() <= kCoarsestNodes) return first_separator(graph, random, team.watch);
  const int heaviest =
      std::max(2, static_cast<int>(kHeaviestOverMean * graph.total_weight() / kCoarsestNodes));
  const Groups groups = close_nodes(graph, heaviest, random, team.watch);
  if (groups.members.columns() > kStalled * graph.nodes()) return first_separator(graph, random, team.watch);
  const Separator coarse = multilevel(contracted(graph, groups, team), tries, parting_nodes, random, team);
  // A coarse graph can be a clique where the fine one is not.
  if (coarse.cost() == kInfinity) return first_separator(graph, random, team.watch);
  Separator separator{std::vector<Side>(graph.nodes()), coarse.weight};
  for (int v = 0; v < graph.nodes(); ++v) separator.side[v] = coarse.side[groups.of[v]];
  refine(graph, separator, team.watch);
  return separator;
}

}  // namespace

Separator find_separator(const WeightedGraph& graph, int tries, Random random, Team& team) {
  const int parting_nodes = std::max(2 * kCoarsestNodes, static_cast<int>(kSharedDownTo * graph.nodes()));
  return multilevel(graph, tries, parting_nodes, random, team);
}

}  // namespace dikin::dissection
