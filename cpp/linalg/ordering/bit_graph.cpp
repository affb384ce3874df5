#include "linalg/ordering/bit_graph.hpp"

#include <bit>

#include "linalg/dense/panel.hpp"

namespace dikin {
namespace {

constexpr int kNoVariable = -1;
// A row costs as much as reading so many entries of a list, and one more for every few words.
constexpr double kReadsPerRow = 4, kReadsPerWord = 0.25;

void clear_bit(std::vector<std::uint64_t>& bits, int k) { bits[k >> 6] &= ~(std::uint64_t{1} << (k & 63)); }

}  // namespace

BitGraph::BitGraph(Indices first_node, int halo)
    : first_node_(std::move(first_node)),
      variable_of_(first_node_.back()),
      words_(words_for(first_node_.back())),
      nodes_to_order_(first_node_.end()[-1 - halo]),
      bits_((first_node_.size() - 1) * words_),
      clique_(words_),
      alive_(words_, ~Word{0}),
      leaders_(words_),
      same_hash_(std::bit_ceil(2 * first_node_.size()), kNoVariable),
      touched_(words_ + 1),
      ranking_(length(first_node_) - 1 - halo, first_node_.back()) {
  variables_.reserve(first_node_.size());
  for (int v = 0; v + 1 < length(first_node_); ++v) {
    variables_.push_back({first_node_[v + 1] - first_node_[v], kNoVariable, v});
    variable_of_[first_node_[v]] = v;
    leaders_[first_node_[v] >> 6] |= Word{1} << (first_node_[v] & 63);
    add_edge(v, v);
  }
}

void BitGraph::add_clique(std::span<const int> variables) {
  int weight = 0, words = 0;
  for (const int v : variables) {
    for (int node = first_node_[v], end = first_node_[v + 1]; node < end; ++node, ++weight) {
      touched_[words] = node >> 6;
      words += clique_[node >> 6] == 0;
      clique_[node >> 6] |= Word{1} << (node & 63);
    }
  }
  const std::span<const int> touched(touched_.data(), words);
  for (const int v : variables) {
    Word* bits = row(v);
    for (const int w : touched) bits[w] |= clique_[w];
    variables_[v].joined = std::max(variables_[v].joined, weight - variables_[v].weight);
  }
  for (const int w : touched) clique_[w] = 0;
}

std::optional<Indices> BitGraph::order(OrderingBudget& budget, Watch& watch) {
  if (!eliminate(budget, watch, [](int) {})) return {};
  return std::move(order_);
}

// A pivot's nodes form a chain. The parent of the last is whichever member goes first.
std::optional<EliminationTree> BitGraph::tree(OrderingBudget& budget, Watch& watch) {
  const int nodes = first_node_.back();
  Indices parents(nodes), counts(nodes), members;
  std::vector<std::pair<int, int>> ends;  // of each pivot's nodes, and of its members
  members.reserve(4 * static_cast<std::size_t>(nodes));
  ends.reserve(nodes);
  const bool has_ended = eliminate(budget, watch, [&](int below) {
    for (int k = length(order_) - 1, begin = ends.empty() ? 0 : ends.back().first; k >= begin; --k) {
      parents[k] = k + 1;
      counts[k] = below++;
    }
    members.insert(members.end(), members_.begin(), members_.end());
    ends.emplace_back(length(order_), length(members));
  });
  if (!has_ended) return {};
  const Indices position = inverse_permutation(order_);
  int p = 0;
  for (const auto& [end, members_end] : ends) {
    int parent = nodes;
    for (; p < members_end; ++p) parent = std::min(parent, position[first_node_[members[p]]]);
    parents[end - 1] = parent < nodes ? parent : kNoParent;
  }
  return EliminationTree(order_, parents, counts);
}

// Calls after_pivot() with the number of nodes that the pivot leaves joined. Their variables are members_.
template <class AfterPivot>
bool BitGraph::eliminate(OrderingBudget& budget, Watch& watch, AfterPivot after_pivot) {
  order_.reserve(first_node_.back());
  const auto unite = kernels_for(0).unite_bits;
  for (int v = 0; v < length(variables_); ++v) {
    Variable& own = variables_[v];
    own.reach = unite(row(v), row(v), alive_.data(), words_).count;
    ranking_.insert(v, own.reach - own.weight, own.joined, own.weight);
    edges_ += 1.0 * own.weight * (own.reach - 1);
  }
  for (int left = nodes_to_order_; left > 0;) {
    const int pivot = ranking_.pop();
    list_members(pivot);
    const double reads = length(members_) * (kReadsPerRow + kReadsPerWord * words_);
    const int reach = variables_[pivot].reach;
    update_members(pivot);
    const int weight = variables_[pivot].weight;
    for (const int v : members_) {
      Variable& own = variables_[v];
      own.reach -= weight;
      ranking_.insert(v, own.reach - own.weight, reach - weight - own.weight, own.weight);
    }
    int below = reach;
    for (int v = pivot; v != kNoVariable; v = variables_[v].next_merged) {
      for (int node = first_node_[v]; node < first_node_[v + 1]; ++node) {
        order_.push_back(node);
        clear_bit(alive_, node);
        budget.add_column(--below);
      }
    }
    after_pivot(below);
    left -= weight;
    budget.read(reads);
    watch.tick(static_cast<std::int64_t>(reads));
    if (budget.is_spent()) return false;
  }
  return true;
}

void BitGraph::list_members(int pivot) {
  clear_bit(leaders_, first_node_[pivot]);
  members_.clear();
  const Word* bits = row(pivot);
  for (int w = 0; w < words_; ++w) {
    for (Word word = bits[w] & leaders_[w]; word != 0; word &= word - 1)
      members_.push_back(variable_of_[64 * w + std::countr_zero(word)]);
  }
}

// A member that gains the pivot's row and has no more goes with the pivot. Members with equal rows merge.
// Only the others, and the halo, stay members.
void BitGraph::update_members(int pivot) {
  const auto unite = kernels_for(0).unite_bits;
  const auto bucket = [this](Word hash) -> int& {
    constexpr Word kGoldenRatio = 0x9E3779B97F4A7C15;
    return same_hash_[(hash ^ hash >> 32) * kGoldenRatio >> 32 & (same_hash_.size() - 1)];
  };
  int survivors = 0;
  for (const int v : members_) {
    ranking_.remove(v);
    Variable& own = variables_[v];
    const auto [count, hash] = unite(row(v), row(pivot), alive_.data(), words_);
    own.reach = count;
    own.hash = hash;
    if (!ranking_.is_eligible(v)) {
      members_[survivors++] = v;
      continue;
    }
    int twin = count == variables_[pivot].reach ? pivot : bucket(hash);
    while (twin != pivot && twin != kNoVariable &&
           (variables_[twin].hash != hash || !std::equal(row(v), row(v) + words_, row(twin))))
      twin = variables_[twin].next_same_hash;
    if (twin == kNoVariable) {
      own.next_same_hash = std::exchange(bucket(hash), v);
      members_[survivors++] = v;
    } else {
      merge(twin, v);
    }
  }
  members_.resize(survivors);
  for (const int v : members_) bucket(variables_[v].hash) = kNoVariable;
}

void BitGraph::merge(int survivor, int gone) {
  Variable& own = variables_[survivor];
  variables_[own.last_merged].next_merged = gone;
  own.last_merged = variables_[gone].last_merged;
  own.weight += std::exchange(variables_[gone].weight, 0);
  clear_bit(leaders_, first_node_[gone]);
}

}  // namespace dikin
