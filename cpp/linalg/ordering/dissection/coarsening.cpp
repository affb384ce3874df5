#include "linalg/ordering/dissection/coarsening.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace dikin::dissection {
namespace {

// Nodes are shuffled only over this distance, so that a pass still reads the graph nearly in order.
constexpr int kShuffleDistance = 64;
// Below this share of the mean degree, nodes choose by rising degree, while their few neighbours are free.
constexpr double kLowDegree = 0.7;
// If more than this share of the nodes find no partner, the graph has hubs and would shrink too slowly.
constexpr double kManyUnmatched = 0.25;

Indices visiting_order(const WeightedGraph& graph, Random& random) {
  const int nodes = graph.nodes(), highest = static_cast<int>(kLowDegree * graph.edges() / nodes);
  Indices shuffled(nodes), order(nodes), next(highest + 2, 0);
  for (int v = 0; v < nodes; ++v) {
    shuffled[v] = v;
    std::swap(shuffled[v], shuffled[v - random.below(std::min(v + 1, kShuffleDistance))]);
    ++next[std::min(graph.degree(v), highest) + 1];
  }
  std::partial_sum(next.begin(), next.end(), next.begin());
  for (const int v : shuffled) order[next[std::min(graph.degree(v), highest)]++] = v;
  return order;
}

class Matching {
 public:
  Matching(const WeightedGraph& graph, int heaviest, Watch& watch)
      : graph_(graph), heaviest_(heaviest), watch_(watch), partner_(graph.nodes()), appeal_(graph.nodes()) {
    std::iota(partner_.begin(), partner_.end(), 0);
    for (int v = 0; v < graph.nodes(); ++v) {
      int volume = 1;
      for (int p = graph.start[v], end = graph.start[v + 1]; p < end; ++p) volume += graph.weight_of_edge(p);
      appeal_[v] = 1 / std::sqrt(static_cast<float>(volume));
    }
  }

  // Heavy-edge matching. An edge's weight is measured against that of all the neighbour's edges, so that the
  // nodes of high degree do not draw everything in.
  void match_neighbours(const Indices& order) {
    for (const int v : order) {
      if (is_matched(v)) continue;
      const int allowed = heaviest_ - graph_.weight[v];
      int chosen = v;
      float best = 0;
      for (int p = graph_.start[v], end = graph_.start[v + 1]; p < end; ++p) {
        const int other = graph_.target[p];
        const float rating = appeal_[other] * static_cast<float>(graph_.weight_of_edge(p));
        if (rating > best && graph_.weight[other] <= allowed) {
          best = rating;
          chosen = other;
        }
      }
      if (chosen != v) match(v, chosen);
      watch_.tick(graph_.degree(v) + 1);
    }
  }

  // Pairs the nodes whose strongest edges lead to the same node (LaSalle et al. 2015).
  void match_across_hubs(const Indices& order) {
    Indices waiting(graph_.nodes(), kNoGroup);
    for (const int v : order) {
      if (is_matched(v) || graph_.degree(v) == 0 || graph_.weight[v] > heaviest_ / 2) continue;
      int& other = waiting[strongest_neighbour(v)];
      if (other == kNoGroup) {
        other = v;
      } else {
        match(v, std::exchange(other, kNoGroup));
      }
      watch_.tick(graph_.degree(v) + 1);
    }
  }

  int unmatched() const { return graph_.nodes() - 2 * pairs_; }

  Groups groups() const {
    Indices group_of(graph_.nodes());
    int count = 0;
    for (int v = 0; v < graph_.nodes(); ++v) group_of[v] = partner_[v] < v ? group_of[partner_[v]] : count++;
    return {std::move(group_of), count};
  }

 private:
  bool is_matched(int v) const { return partner_[v] != v; }

  void match(int v, int other) {
    std::swap(partner_[v], partner_[other]);
    appeal_[v] = appeal_[other] = 0;
    ++pairs_;
  }

  int strongest_neighbour(int v) const {
    const auto strength = [&](int p) {
      return std::pair(graph_.weight_of_edge(p), -graph_.degree(graph_.target[p]));
    };
    int best = graph_.start[v];
    for (int p = best + 1; p < graph_.start[v + 1]; ++p) {
      if (strength(p) > strength(best)) best = p;
    }
    return graph_.target[best];
  }

  const WeightedGraph& graph_;
  int heaviest_, pairs_ = 0;
  Watch& watch_;
  Indices partner_;            // an unmatched node is its own
  std::vector<float> appeal_;  // as a partner; zero once matched
};

}  // namespace

Groups close_nodes(const WeightedGraph& graph, int heaviest, Random& random, Watch& watch) {
  const Indices order = visiting_order(graph, random);
  Matching matching(graph, heaviest, watch);
  matching.match_neighbours(order);
  if (matching.unmatched() > kManyUnmatched * graph.nodes()) matching.match_across_hubs(order);
  return matching.groups();
}

}  // namespace dikin::dissection
