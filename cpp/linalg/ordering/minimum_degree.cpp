#include "linalg/ordering/minimum_degree.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>

#include "linalg/ordering/bit_graph.hpp"

namespace dikin {
namespace {

constexpr int kNone = -1;

// Rows of bits are quicker than lists if they have up to this many words, or so many for each entry of a
// list.
constexpr int kShortRow = 32, kWordsPerEntry = 3;
// Their matrix may have a word for each entry that the lists have read, and this many at most.
constexpr double kMostWords = 1e6;

// The graph that elimination leaves, with each clique of fill stored once, as an element. A node is a
// variable until it is eliminated, and an element from then on. Variables with the same neighbours merge into
// one.
//
// A variable with a long list is often touched by thousands of small elements, and would be scanned for each.
// It is left stale instead, and ranked by a lower bound on its degree, which is counted again only when its
// turn comes. Its old entries still lead to its elements, through the record of which absorbed which.
class QuotientGraph {
 public:
  // The graph's cliques are the first elements, numbered after its nodes.
  QuotientGraph(const Graph& graph, int halo, Watch& watch)
      : watch_(watch),
        nodes_(graph.order() + graph.cliques.columns()),
        weight_(graph.order(), 1),
        outside_(nodes_.size(), 1),
        next_merged_(graph.order(), kNone),
        same_hash_(graph.order(), kNone),
        absorber_(nodes_.size(), kNone),
        is_stale_(graph.order(), false),
        ranking_(graph.order() - halo, graph.order()),
        halo_(halo) {
    store_lists(graph);
    postpone_crowded(graph);
    for (int e = graph.order(); e < length(nodes_); ++e) {
      absorber_[e] = e;
      for (const int i : list(e)) nodes_[e].degree += weight_[i];
    }
    for (int i = 0; i < graph.order(); ++i) {
      if (weight_[i] == 0) continue;
      int degree = graph.degree[i], joined = 0;
      if (!postponed_.empty()) {
        for (const int neighbour : graph.edges.column(i)) degree -= 1 - weight_[neighbour];
      }
      int postponed = 0;
      for (const int e : list(i).first(nodes_[i].elements)) {
        joined = std::max(joined, nodes_[e].degree - 1);
        postponed = std::max(postponed, nodes_[e].size - nodes_[e].degree);
      }
      nodes_[i].degree = std::min(degree - postponed, remaining_ - 1);
      nodes_[i].last_merged = i;
      rank(i, nodes_[i].degree, joined);
    }
  }

  std::optional<Indices> order(OrderingBudget& budget) {
    Indices order;
    order.reserve(weight_.size());
    while (remaining_ > halo_) {
      if (is_time_for_bits(budget)) {
        if (!finish_on_bits(order, budget)) return {};
        break;
      }
      const int pivot = ranking_.pop();
      if (is_stale_[pivot]) {
        budget.read(recount(pivot));
        continue;
      }
      const int before = remaining_;
      form_element(pivot);
      const int fresh = leave_stale(pivot);
      budget.read(static_cast<double>(fresh < length(members_) ? count_outside<true>(pivot, fresh)
                                                               : count_outside<false>(pivot, fresh)));
      recent_members_ += length(members_);
      for (int k = 0; k < fresh; ++k) update_variable(members_[k], pivot);
      merge_twins();
      finish_element(pivot, before - remaining_);
      double below = nodes_[pivot].degree;
      for (int i = pivot; i != kNone; i = next_merged_[i], ++below) {
        order.push_back(i);
        budget.add_column(below);
      }
      if (budget.is_spent()) return {};
    }
    order.insert(order.end(), postponed_.begin(), postponed_.end());
    return order;
  }

 private:
  // A list stays stale if it is this long, and this many times the new element.
  static constexpr int kShortestStale = 32, kStaleShare = 2;

  // A variable's list holds its elements and then its variables. An element's holds its variables.
  struct Node {
    std::int64_t begin = 0;
    int size = 0, elements = 0;
    int degree = 0;  // an element's is the weight of its variables
    int last_merged = 0, hash = 0, next_same_hash = kNone;
    int least_degree = 0;  // while it is stale
  };

  std::span<int> list(int i) {
    return {lists_.data() + nodes_[i].begin, static_cast<std::size_t>(nodes_[i].size)};
  }

  void store_lists(const Graph& graph) {
    const int n = graph.order();
    const Pattern &edges = graph.edges, &cliques = graph.cliques;
    // New elements are appended. Without spare capacity, the first would copy all the lists again.
    const std::size_t size = edges.index.size() + 2 * cliques.index.size();
    lists_.reserve(size * 3 / 2);
    for (const int i : cliques.index) ++nodes_[i].elements;
    for (int i = 0; i < n; ++i) {
      nodes_[i].begin = static_cast<std::int64_t>(lists_.size());
      lists_.resize(lists_.size() + nodes_[i].elements);
      lists_.insert(lists_.end(), edges.column(i).begin(), edges.column(i).end());
      nodes_[i].size = edges.count(i) + std::exchange(nodes_[i].elements, 0);
    }
    for (int c = 0; c < cliques.columns(); ++c) {
      nodes_[n + c] = {.begin = static_cast<std::int64_t>(lists_.size()), .size = cliques.count(c)};
      lists_.insert(lists_.end(), cliques.column(c).begin(), cliques.column(c).end());
      for (const int i : cliques.column(c)) lists_[nodes_[i].begin + nodes_[i].elements++] = n + c;
    }
  }

  // A node with a long list would be scanned at every step, and is eliminated last anyway. The limit is that
  // of Amestoy, Davis and Duff (2004).
  void postpone_crowded(const Graph& graph) {
    const int n = graph.order();
    const double crowded = std::max(16.0, 10 * std::sqrt(n));
    for (int i = 0; i < n - halo_; ++i) {
      if (nodes_[i].size <= crowded && graph.degree[i] < n - 1) continue;
      weight_[i] = 0;
      postponed_.push_back(i);
    }
    std::ranges::stable_sort(postponed_, {}, [&](int i) { return graph.degree[i]; });
    remaining_ = n - length(postponed_);
  }

  void rank(int i, int degree, int joined) { ranking_.insert(i, degree, joined, weight_[i]); }

  // Judges by the lists that the last few thousand members had.
  bool is_time_for_bits(const OrderingBudget& budget) {
    constexpr int kSample = 4000;
    if (recent_members_ < kSample) return false;
    const double mean_list =
        (budget.reads() - std::exchange(earlier_reads_, budget.reads())) / std::exchange(recent_members_, 0);
    const double words = BitGraph::words_for(remaining_);
    return words < kWordsPerEntry * mean_list && words * remaining_ < std::min(budget.reads(), kMostWords);
  }

  bool finish_on_bits(Indices& order, OrderingBudget& budget) {
    Indices variable(weight_.size(), kNone), first_node{0}, node;
    for (int i = 0; i < length(weight_); ++i) {
      if (weight_[i] == 0) continue;
      variable[i] = length(first_node) - 1;
      for (int merged = i; merged != kNone; merged = next_merged_[merged]) node.push_back(merged);
      first_node.push_back(length(node));
    }
    BitGraph bits(std::move(first_node), halo_);
    for (int e = 0; e < length(nodes_); ++e) {
      const bool is_variable = e < length(weight_) && weight_[e] > 0;
      if (!is_variable && absorber_[e] != e) continue;
      watch_.tick(nodes_[e].size);
      found_.clear();
      for (const int i : list(e)) {
        if (i < length(weight_) && weight_[i] > 0) found_.push_back(variable[i]);
      }
      if (!is_variable) bits.add_clique(found_);
      for (int k = 0; is_variable && k < length(found_); ++k) {
        bits.add_edge(variable[e], found_[k]);
        bits.add_edge(found_[k], variable[e]);
      }
    }
    const std::optional<Indices> rest = bits.order(budget, watch_);
    if (!rest) return false;
    for (const int entry : *rest) order.push_back(node[entry]);
    return true;
  }

  void merge(int survivor, int gone) {
    next_merged_[nodes_[survivor].last_merged] = gone;
    nodes_[survivor].last_merged = nodes_[gone].last_merged;
    weight_[gone] = 0;
  }

  // The pivot's neighbours become the members of a new element, which absorbs the pivot's own elements.
  void form_element(int pivot) {
    absorber_[pivot] = pivot;
    remaining_ -= weight_[pivot];
    weight_[pivot] = 0;
    members_.clear();
    const auto add = [&](std::span<const int> variables) {
      for (const int i : variables) {
        if (weight_[i] <= 0) continue;
        weight_[i] = -weight_[i];
        members_.push_back(i);
        ranking_.remove(i);
      }
    };
    for (const int e : list(pivot).first(nodes_[pivot].elements)) {
      if (outside_[e] == 0) continue;
      add(list(e));
      absorb(e, pivot);
    }
    add(list(pivot).subspan(nodes_[pivot].elements));
  }

  void absorb(int e, int pivot) {
    outside_[e] = 0;
    absorber_[e] = pivot;
  }

  // Puts a stale list in order again. It leaves out the element that is being formed.
  void refresh(int i, int pivot) {
    marks_.resize(nodes_.size());
    ++mark_;
    found_.clear();
    const std::span<int> entries = list(i);
    int variables = 0;
    for (int e : entries) {
      if (absorber_[e] == kNone) {
        if (weight_[e] != 0) entries[variables++] = e;
        continue;
      }
      while (absorber_[e] != e) e = absorber_[e] = absorber_[absorber_[e]];
      if (e != pivot && std::exchange(marks_[e], mark_) != mark_) found_.push_back(e);
    }
    std::copy_backward(entries.begin(), entries.begin() + variables,
                       entries.begin() + variables + length(found_));
    std::ranges::copy(found_, entries.begin());
    nodes_[i].elements = length(found_);
    nodes_[i].size = length(found_) + variables;
    is_stale_[i] = false;
  }

  // Ranks a stale variable by its true degree. Returns the number of entries read.
  double recount(int i) {
    std::int64_t work = nodes_[i].size;
    refresh(i, kNone);
    marks_[i] = ++mark_;
    int degree = 0, joined = 0;
    const auto add = [&](std::span<const int> variables) {
      work += length(variables);
      for (const int j : variables) degree += std::exchange(marks_[j], mark_) != mark_ ? weight_[j] : 0;
    };
    for (const int e : list(i).first(nodes_[i].elements)) {
      add(list(e));
      joined = std::max(joined, nodes_[e].degree - weight_[i]);
    }
    add(list(i).subspan(nodes_[i].elements));
    rank(i, nodes_[i].degree = degree, std::min(joined, degree));
    watch_.tick(work);
    return static_cast<double>(work);
  }

  // Moves the members that stay stale to the end, and returns the number of the others.
  int leave_stale(int pivot) {
    int fresh = length(members_);
    for (int k = fresh - 1; k >= 0; --k) {
      Node& node = nodes_[members_[k]];
      if (node.size < kShortestStale) continue;
      if (node.size > kStaleShare * length(members_)) {
        if (!std::exchange(is_stale_[members_[k]], true)) node.least_degree = node.degree;
        std::swap(members_[k], members_[--fresh]);
      } else if (is_stale_[members_[k]]) {
        refresh(members_[k], pivot);
      }
    }
    return fresh;
  }

  // The weight of an element's stale variables that are members. A far larger element is not searched: it
  // cannot be absorbed, and they are a small part of it.
  int stale_members_of(int e) {
    if (nodes_[e].size > kStaleShare * length(members_)) return 0;
    int weight = 0;
    for (const int i : list(e)) weight -= weight_[i] < 0 && is_stale_[i] ? weight_[i] : 0;
    if (weight > 0) with_stale_.push_back(e);
    return weight;
  }

  // Sets outside_[e] − stamp_ to the weight of element e that is not in the new element.
  // Returns the length of the fresh members' lists.
  template <bool HasStale>
  std::int64_t count_outside(int pivot, int fresh) {
    stamp_ += length(nodes_) + 1;
    std::int64_t work = 1;
    for (const int i : std::span(members_).first(fresh)) {
      work += nodes_[i].size;
      const int weight = -weight_[i];
      for (const int e : list(i).first(nodes_[i].elements)) {
        const std::int64_t seen = outside_[e];
        std::int64_t first_visit = seen == 0 ? 0 : stamp_ + nodes_[e].degree - weight;
        if (HasStale && seen != 0 && seen < stamp_) first_visit -= stale_members_of(e);
        outside_[e] = seen >= stamp_ ? seen - weight : first_visit;
      }
    }
    for (const int e : with_stale_) {
      if (outside_[e] == stamp_) absorb(e, pivot);
    }
    with_stale_.clear();
    watch_.tick(work);
    return work;
  }

  // Drops from a member's list all that the new element covers, and bounds its degree outside that element.
  void update_variable(int i, int pivot) {
    Node& node = nodes_[i];
    int* entries = lists_.data() + node.begin;
    const std::int64_t stamp = stamp_;
    std::int64_t degree = 0;
    unsigned hash = 0;
    int size = 0;
    for (int p = 0, end = node.elements; p < end; ++p) {
      const int e = entries[p];
      const std::int64_t outside = outside_[e] - stamp;
      const bool stays = outside > 0;
      entries[size] = e;
      size += stays;
      degree += stays ? outside : 0;
      hash += stays ? e : 0;
    }
    const int elements = size;
    for (int p = node.elements, end = node.size; p < end; ++p) {
      const int j = entries[p], weight = std::max(weight_[j], 0);
      entries[size] = j;
      size += weight > 0;
      degree += weight;
      hash += weight > 0 ? j : 0;
    }
    const bool may_merge = ranking_.is_eligible(i);
    if (size == 0 && may_merge) {  // it has no neighbour that the pivot lacks, so it goes with the pivot
      remaining_ += weight_[i];
      merge(pivot, i);
      return;
    }
    // The entry fits: the list has lost the pivot, or an element that the pivot absorbed.
    entries[size] = entries[elements];
    entries[elements] = pivot;
    node.size = size + 1;
    node.elements = elements + 1;
    node.degree = static_cast<int>(std::min<std::int64_t>(node.degree, degree));
    if (!may_merge) return;
    node.hash = static_cast<int>(hash % static_cast<unsigned>(same_hash_.size()));
    node.next_same_hash = std::exchange(same_hash_[node.hash], i);
  }

  void merge_twins() {
    for (const int member : members_) {
      if (weight_[member] == 0) continue;
      for (int i = std::exchange(same_hash_[nodes_[member].hash], kNone); i != kNone;
           i = nodes_[i].next_same_hash) {
        if (weight_[i] != 0 && nodes_[i].next_same_hash != kNone) merge_twins_of(i);
      }
    }
  }

  void merge_twins_of(int i) {
    marks_.resize(nodes_.size());
    ++mark_;
    for (const int entry : list(i)) marks_[entry] = mark_;
    for (int j = nodes_[i].next_same_hash; j != kNone; j = nodes_[j].next_same_hash) {
      if (weight_[j] == 0 || nodes_[j].size != nodes_[i].size) continue;
      const std::span<int> other = list(j);
      if (!std::all_of(other.begin(), other.end(), [&](int entry) { return marks_[entry] == mark_; }))
        continue;
      weight_[i] += weight_[j];
      merge(i, j);
    }
  }

  void finish_element(int pivot, int eliminated) {
    std::erase_if(members_, [&](int i) { return weight_[i] == 0; });
    int total = 0;
    for (const int i : members_) total += weight_[i] = -weight_[i];
    for (const int i : members_) {
      const int joined = total - weight_[i];
      nodes_[i].degree = std::min(nodes_[i].degree + joined, remaining_ - weight_[i]);
      if (is_stale_[i]) {
        int& least = nodes_[i].least_degree;
        least = std::max(least - eliminated, joined);
        rank(i, least, joined);
      } else {
        rank(i, nodes_[i].degree, joined);
      }
    }
    Node& element = nodes_[pivot];
    if (length(members_) > element.size) {
      element.begin = static_cast<std::int64_t>(lists_.size());
      lists_.resize(lists_.size() + members_.size());
    }
    element.size = length(members_);
    element.degree = total;
    std::copy(members_.begin(), members_.end(), lists_.begin() + element.begin);
  }

  Watch& watch_;
  Indices lists_;
  std::vector<Node> nodes_;
  Indices weight_;  // how many nodes a variable stands for: 0 if none, negated in the new element
  std::vector<std::int64_t> outside_;  // 0 for an absorbed element
  Indices next_merged_, same_hash_;
  Indices absorber_;  // for an element, the one that absorbed it, or itself
  std::vector<char> is_stale_;
  Indices members_, postponed_, with_stale_, found_;
  std::vector<std::int64_t> marks_;
  Ranking ranking_;
  std::int64_t stamp_ = 1, mark_ = 0;
  int halo_, remaining_ = 0, recent_members_ = 0;
  double earlier_reads_ = 0;
};

std::optional<Elimination> on_lists(Graph graph, OrderingBudget& budget, Watch& watch) {
  const std::optional<Indices> order = QuotientGraph(graph, 0, watch).order(budget);
  if (!order) return {};
  const double edges = std::accumulate(graph.degree.begin(), graph.degree.end(), 0.0);
  Pattern pattern = std::move(graph).with_stars(*order, true);
  EliminationTree tree(pattern, *order, watch);
  return Elimination{std::move(pattern), std::move(tree), edges};
}

BitGraph as_bits(const Graph& graph, int halo) {
  Indices nodes(graph.order() + 1);
  std::iota(nodes.begin(), nodes.end(), 0);
  BitGraph bits(std::move(nodes), halo);
  for (int c = 0; c < graph.cliques.columns(); ++c) bits.add_clique(graph.cliques.column(c));
  for (int i = 0; i < graph.order(); ++i) bits.add_edges(i, graph.edges.column(i));
  return bits;
}

std::optional<Elimination> on_bits(Graph graph, OrderingBudget& budget, Watch& watch) {
  BitGraph bits = as_bits(graph, 0);
  std::optional<EliminationTree> tree = bits.tree(budget, watch);
  if (!tree) return {};
  Pattern pattern = std::move(graph).with_stars(tree->node, false);
  return Elimination{std::move(pattern), std::move(*tree), bits.edges()};
}

}  // namespace

bool is_ordered_on_bits(int nodes) { return BitGraph::words_for(nodes) <= kShortRow; }

std::optional<Elimination> minimum_degree(Graph graph, OrderingBudget& budget, Watch& watch) {
  const auto eliminate = is_ordered_on_bits(graph.order()) ? on_bits : on_lists;
  return eliminate(std::move(graph), budget, watch);
}

Indices minimum_degree_within(const Graph& graph, int halo, Watch& watch) {
  OrderingBudget unlimited;
  std::optional<Indices> order = is_ordered_on_bits(graph.order())
                                     ? as_bits(graph, halo).order(unlimited, watch)
                                     : QuotientGraph(graph, halo, watch).order(unlimited);
  return std::move(order).value_or(Indices());
}

}  // namespace dikin
