#include "kkt/direct/reduced_graph.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <numeric>

#include "support/memory_budget.hpp"

namespace dikin {
namespace {

// Appends the nodes that row or column i meets directly: the wanted columns that it is coupled to, and the
// nodes of the other axis that it crosses.
template <class IsWanted>
void add_direct_neighbours(const Lines& lines, const Partition& partition, Axis axis, int i,
                           IsWanted is_wanted, Indices& nodes) {
  for (const int j : lines.couplings(axis, i) > 0 ? lines.couplings().column(i) : std::span<const int>()) {
    if (is_wanted(j)) nodes.push_back(partition.node[axis][j]);
  }
  if (partition.line[other(axis)].empty()) return;
  const Indices& crossing_node = partition.node[other(axis)];
  for (const int j : lines[axis].column(i)) {
    if (crossing_node[j] != kEliminated) nodes.push_back(crossing_node[j]);
  }
}

// Finds the nodes of one axis that share an eliminated row or column with a given node.
class NeighbourFinder {
 public:
  NeighbourFinder(const Lines& lines, const Partition& partition, Axis axis, Watch& watch)
      : lines_(lines),
        partition_(partition),
        axis_(axis),
        own_(lines[axis]),
        crossing_(lines[other(axis)]),
        node_(partition.node[axis]),
        crossing_node_(partition.node[other(axis)]),
        watch_(watch),
        nodes_(length(partition.line[axis])),
        words_((own_.columns() + 63) / 64),
        mark_(own_.columns(), -1),
        found_(own_.columns() + 1),
        union_(words_) {
    // Singleton columns are the only eliminated rows or columns that cross others. They are never found.
    for (int i = 0; i < own_.columns(); ++i) mark_[i] = node_[i] == kEliminated ? kNever : -1;
  }

  // The rows or columns that row or column i meets in a chosen crossing row or column, but for those that
  // were found for it already.
  template <class IsChosen>
  std::span<const int> find(int i, IsChosen is_chosen) {
    if (std::exchange(mark_[i], i) != i) missing_ = nodes_ - 1;
    int count = 0, bitsets = 0;
    std::int64_t work = 1;
    int *found = found_.data(), *mark = mark_.data();
    const auto add = [&](int line) {
      const int seen = mark[line];
      found[count] = line;
      count += seen < i;
      mark[line] = std::max(seen, i);
    };
    const auto add_union = [&] {
      for (int w = 0; w < words_; ++w) {
        for (std::uint64_t bits = std::exchange(union_[w], 0); bits != 0; bits &= bits - 1)
          add(64 * w + std::countr_zero(bits));
      }
    };
    for (const int j : own_.column(i)) {
      if (count == missing_) break;  // in a dense matrix, after the first few
      if (crossing_node_[j] != kEliminated || !is_chosen(j)) continue;
      work += crossing_.count(j);
      if (crossing_.count(j) <= std::max(words_, kShortestBitset)) {
        for (const int line : crossing_.column(j)) add(line);
        continue;
      }
      const std::uint64_t* bits = bitset(j);
      for (int w = 0, words = words_; w < words; ++w) union_[w] |= bits[w];
      ++bitsets;
      if (bitsets == 1 || bitsets == kEarlyLook) add_union();
    }
    if (bitsets > 1) add_union();
    missing_ -= count;
    watch_.tick(work);
    return {found, found + count};
  }

  // It follows find(), and leaves out what that found.
  void add_crossing(int i, Indices& nodes) const {
    add_direct_neighbours(lines_, partition_, axis_, i, [&](int j) { return mark_[j] != i; }, nodes);
  }

 private:
  // A row or column with more entries than its bitset has words is quicker to merge as a bitset.
  static constexpr int kShortestBitset = 12;
  // The union of bitsets is read after the first and after so many, in case it has every node.
  static constexpr int kEarlyLook = 64;
  static constexpr int kNever = std::numeric_limits<int>::max();

  const std::uint64_t* bitset(int j) {
    if (bitset_of_.empty()) bitset_of_.assign(crossing_.columns(), -1);
    if (bitset_of_[j] < 0) {
      bitset_of_[j] = static_cast<int>(bitsets_.size() / words_);
      bitsets_.resize(bitsets_.size() + words_, 0);
      std::uint64_t* bits = &bitsets_[bitsets_.size() - words_];
      for (const int i : crossing_.column(j)) bits[i / 64] |= std::uint64_t{1} << (i % 64);
    }
    return bitsets_.data() + static_cast<std::size_t>(bitset_of_[j]) * words_;
  }

  const Lines& lines_;
  const Partition& partition_;
  Axis axis_;
  const Pattern &own_, &crossing_;
  const Indices &node_, &crossing_node_;
  Watch& watch_;
  int nodes_, words_, missing_ = 0;
  Indices
      mark_;  // the last row or column that each was found for, so rows or columns must be asked for in order
  Indices found_, bitset_of_;
  std::vector<std::uint64_t> bitsets_, union_;
};

void add_cliques(const Lines& lines, const Partition& partition, Axis axis, int longest, Pattern& cliques) {
  const Indices& node = partition.node[other(axis)];
  const Pattern& all = lines[axis];
  const auto is_clique = [&](int j) {
    return partition.node[axis][j] == kEliminated && lines.degree(axis, j) > longest;
  };
  int end = cliques.entries(), count = 0, capacity = end;
  for (int j = 0; j < all.columns(); ++j) {
    count += is_clique(j);
    capacity += is_clique(j) ? all.count(j) : 0;
  }
  cliques.start.reserve(cliques.start.size() + count);
  cliques.index.resize(capacity);
  for (int j = 0; j < all.columns(); ++j) {
    if (!is_clique(j)) continue;
    for (const int i : all.column(j)) {
      cliques.index[end] = node[i];
      end += node[i] != kEliminated;
    }
    cliques.start.push_back(end);
  }
  cliques.index.resize(end);
}

}  // namespace

Graph graph_of_cliques(const Lines& lines, const Partition& partition) {
  Graph graph;
  graph.edges.rows = graph.cliques.rows = partition.order();
  graph.edges.start.reserve(partition.order() + 1);
  for (const Axis axis : kAxes) {
    if (partition.line[axis].empty()) continue;
    add_cliques(lines, partition, other(axis), 1, graph.cliques);
    for (const int i : partition.line[axis]) {
      add_direct_neighbours(lines, partition, axis, i, [](int) { return true; }, graph.edges.index);
      graph.edges.end_column();
    }
  }
  return graph;
}

Graph reduced_graph(const Lines& lines, const Partition& partition, int longest, Context& context) {
  MemoryBudget memory(context);
  Graph graph;
  graph.edges.rows = graph.cliques.rows = partition.order();
  graph.edges.start.reserve(partition.order() + 1);
  graph.degree.reserve(partition.order());
  Indices& index = graph.edges.index;
  for (const Axis axis : kAxes) {
    if (partition.line[axis].empty()) continue;
    const Axis across = other(axis);
    const int cliques_before = graph.cliques.columns();
    add_cliques(lines, partition, across, longest, graph.cliques);
    const bool has_cliques = graph.cliques.columns() > cliques_before;
    NeighbourFinder finder(lines, partition, axis, context.watch);
    for (const int i : partition.line[axis]) {
      const int begin = length(index);
      const int in_cliques =
          has_cliques ? length(finder.find(i, [&](int j) { return lines.degree(across, j) > longest; })) : 0;
      const auto found =
          finder.find(i, [&](int j) { return !has_cliques || lines.degree(across, j) <= longest; });
      index.insert(index.end(), found.begin(), found.end());
      for (int p = begin; p < length(index); ++p) index[p] = partition.node[axis][index[p]];
      finder.add_crossing(i, index);
      graph.edges.end_column();
      // The factor holds half the edges at least. This also keeps their number within an int.
      constexpr double kMostEdges = 1e9;
      memory.require(0.5 * length(index) * sizeof(double));
      if (length(index) > kMostEdges) require_addressable(0.5 * length(index) * partition.order());
      graph.degree.push_back(length(index) - begin + in_cliques);
    }
  }
  return graph;
}

DegreeSums estimate_degrees(const Lines& lines, const Partition& partition, Watch& watch) {
  // One node in so many is drawn, within these limits, so the sample costs little beside the graph itself.
  constexpr int kOneIn = 32, kFewestSamples = 16, kMostSamples = 64, kHubShare = 16;
  DegreeSums sums{0, 0};
  Indices crossing;
  for (const Axis axis : kAxes) {
    const int count = length(partition.line[axis]),
              samples = std::min(count, std::clamp(count / kOneIn, kFewestSamples, kMostSamples));
    if (count == 0) continue;
    NeighbourFinder finder(lines, partition, axis, watch);
    Indices degrees;
    for (int k = 0; k < samples; ++k) {
      const int i = partition.line[axis][(2 * k + 1) * static_cast<std::int64_t>(count) / (2 * samples)];
      const int found = length(finder.find(i, [](int) { return true; }));
      crossing.clear();
      finder.add_crossing(i, crossing);
      degrees.push_back(found + length(crossing));
    }
    // A few hubs cause no fill, and one that is drawn by chance would stand for many.
    std::ranges::sort(degrees);
    const double highest = degrees[samples - 1 - samples / kHubShare];
    for (const double degree : degrees) {
      const double counted = samples == count ? degree : std::min(degree, highest);
      sums.degrees += counted * count / samples;
      sums.squares += counted * std::min(degree, highest) * count / samples;
    }
  }
  return sums;
}

}  // namespace dikin
