#include "linalg/ordering/dissection/nested_dissection.hpp"

#include <algorithm>
#include <numeric>

#include "linalg/ordering/dissection/bisection.hpp"
#include "linalg/ordering/dissection/components.hpp"
#include "linalg/ordering/dissection/compression.hpp"
#include "linalg/ordering/dissection/leaf.hpp"

namespace dikin {
namespace dissection {
namespace {

// A part is left to minimum degree if it has at most this many nodes, or this share of all. Nearly all of a
// factor's work lies in the separators above such parts.
constexpr int kSmallLeaf = 200;
constexpr double kLeafShare = 0.015;
// A split has stalled if one part keeps this share of the nodes. After so many stalls a part is left to
// minimum degree too: a graph without good separators, such as a random one, only sheds a few nodes each
// time.
constexpr double kStalledShare = 0.9;
constexpr int kMostStalls = 4;
// A part with more than this share of the nodes gets several tries, since its separator matters most.
constexpr double kLargeShare = 0.3;
constexpr int kTriesIfLarge = 2;

// Positions in the order. The nodes of a part always fill one range, with its separator at the end.
struct Range {
  int size() const { return last - first; }

  int first, last;
};

// A connected subgraph of the compressed graph.
struct Part {
  WeightedGraph graph;
  Indices names;  // of its nodes in the compressed graph
  Range range;
  int stalls;
};

// The work that a split leaves.
struct Remainder {
  std::vector<Part> parts;
  std::vector<Range> leaves;
};

// The parts of one depth are split side by side. Each draws random numbers from its own range, and writes
// only to that range of the order.
class Dissector {
 public:
  Dissector(const Pattern& graph, Team& team)
      : graph_(graph),
        team_(team),
        identical_(identical_nodes(graph, team.watch)),
        order_(graph.columns()),
        largest_leaf_(std::max(kSmallLeaf, static_cast<int>(kLeafShare * graph.columns()))) {}

  Indices order() && {
    auto [parts, leaves] = split(compressed(), std::vector(identical_.members.columns(), kLeft), team_);
    while (!parts.empty()) parts = dissect_all(std::move(parts), leaves);
    order_leaves(std::move(leaves));
    return std::move(order_);
  }

 private:
  Part compressed() const {
    Part whole{WeightedGraph(graph_), Indices(identical_.members.columns()), {0, graph_.columns()}, 0};
    std::iota(whole.names.begin(), whole.names.end(), 0);
    if (length(whole.names) < graph_.columns())
      whole.graph = contracted(whole.graph, identical_, team_.watch);
    return whole;
  }

  std::vector<Part> dissect_all(std::vector<Part> parts, std::vector<Range>& leaves) {
    std::ranges::sort(parts, std::greater(), [](const Part& part) { return part.range.size(); });
    const std::vector<Separator> separators = separators_of(parts);
    std::vector<Remainder> remainders(parts.size());
    team_.run(length(parts), [&](int k, Team& alone) {
      const Part part = std::move(parts[k]);  // so that its memory is freed here
      if (separators[k].cost() < kInfinity) {
        remainders[k] = split(part, separators[k].side, alone);
      } else {
        remainders[k].leaves.push_back(part.range);
      }
    });
    parts.clear();
    for (Remainder& remainder : remainders) {
      std::ranges::move(remainder.parts, std::back_inserter(parts));
      leaves.insert(leaves.end(), remainder.leaves.begin(), remainder.leaves.end());
    }
    return parts;
  }

  std::vector<Separator> separators_of(const std::vector<Part>& parts) {
    std::vector<std::pair<int, int>> tries;  // a part, and the number of the try
    for (int k = 0; k < length(parts); ++k) {
      const int count = parts[k].range.size() > kLargeShare * graph_.columns() ? kTriesIfLarge : 1;
      for (int number = 0; number < count; ++number) tries.emplace_back(k, number);
    }
    std::vector<Separator> found(tries.size()), best(parts.size());
    team_.run(length(tries), [&](int t, Team& alone) {
      const Part& part = parts[tries[t].first];
      const Random random = Random(part.range.first).branch(part.range.last).branch(tries[t].second);
      found[t] = find_separator(part.graph, random, alone.watch);
    });
    for (int t = 0; t < length(tries); ++t) {
      if (Separator& kept = best[tries[t].first]; found[t].cost() < kept.cost()) kept = std::move(found[t]);
    }
    return best;
  }

  Remainder split(const Part& part, const std::vector<Side>& side, Team& team) {
    const Groups pieces = components(part.graph, side, team.watch);
    const bool has_middle = std::ranges::count(side, kMiddle) > 0;
    int end = part.range.first;
    const auto append = [&](int v) {
      for (const int node : identical_.members.column(part.names[v])) order_[end++] = node;
    };
    Remainder remainder;
    Indices place(part.graph.nodes(), kNoGroup), large_pieces;
    for (int piece = 0; piece < pieces.members.columns(); ++piece) {
      const int first = end;
      int count = 0;
      for (const int v : pieces.members.column(piece)) {
        append(v);
        place[v] = count++;
      }
      const bool has_stalled = end - first > kStalledShare * part.range.size() && has_middle;
      const int stalls = part.stalls + has_stalled;
      if (end - first > largest_leaf_ && stalls < kMostStalls) {
        large_pieces.push_back(piece);
        remainder.parts.push_back({{}, {}, {first, end}, stalls});
      } else {
        add_leaf({first, end}, remainder.leaves);
      }
    }
    for (int v = 0; v < part.graph.nodes(); ++v) {
      if (side[v] == kMiddle) append(v);
    }
    team.run(length(large_pieces), [&](int k, Team& alone) {
      const std::span<const int> nodes = pieces.members.column(large_pieces[k]);
      remainder.parts[k].graph = subgraph(part.graph, nodes, place, alone.watch);
      for (const int v : nodes) remainder.parts[k].names.push_back(part.names[v]);
    });
    return remainder;
  }

  // Tiny components share a leaf, since each leaf has a fixed cost.
  static void add_leaf(Range range, std::vector<Range>& leaves) {
    if (!leaves.empty() && leaves.back().last == range.first &&
        range.last - leaves.back().first <= kSmallLeaf) {
      leaves.back().last = range.last;
    } else {
      leaves.push_back(range);
    }
  }

  void order_leaves(std::vector<Range> leaves) {
    std::ranges::sort(leaves, std::greater(), &Range::size);
    std::vector<LeafOrdering> of_thread(team_.pool.size(), LeafOrdering(graph_));
    team_.run(length(leaves), [&](int k, Team& alone) {
      of_thread[alone.thread].sort(std::span(order_).subspan(leaves[k].first, leaves[k].size()), alone.watch);
    });
  }

  const Pattern& graph_;
  Team& team_;
  Groups identical_;
  Indices order_;
  int largest_leaf_;
};

}  // namespace
}  // namespace dissection

Indices nested_dissection(const Pattern& graph, Team team) {
  return dissection::Dissector(graph, team).order();
}

}  // namespace dikin
