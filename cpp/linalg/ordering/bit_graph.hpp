#pragma once

#include <optional>
#include <span>

#include "linalg/ordering/elimination_tree.hpp"
#include "linalg/ordering/ordering_budget.hpp"
#include "linalg/ordering/ranking.hpp"
#include "support/watch.hpp"

namespace dikin {

// Minimum degree on a matrix of bits, for a graph that is small or whose lists have grown long. Elimination
// is then a few ORs for each neighbour, and the degrees are exact.
class BitGraph {
 public:
  static int words_for(int nodes) { return (nodes + 63) / 64; }

  // Variable v stands for the nodes from first_node[v] to first_node[v + 1], which have the same neighbours.
  // The last `halo` variables are never eliminated.
  explicit BitGraph(Indices first_node, int halo = 0);

  // Each edge is to be added from both ends.
  void add_edge(int from, int to) { set_nodes(row(from), to); }
  // The same, where every variable is one node.
  void add_edges(int from, std::span<const int> nodes) {
    Word* bits = row(from);
    for (const int node : nodes) bits[node >> 6] |= Word{1} << (node & 63);
  }
  void add_clique(std::span<const int> variables);

  // Either may be called, once. There is no result if the budget runs out.
  std::optional<Indices> order(OrderingBudget& budget, Watch& watch);
  std::optional<EliminationTree> tree(OrderingBudget& budget, Watch& watch);

  // Counted from both ends, as elimination found them.
  double edges() const { return edges_; }

 private:
  using Word = std::uint64_t;

  struct Variable {
    int weight, next_merged, last_merged;
    int reach = 0;   // the nodes in its row, its own among them
    int joined = 0;  // at the start, the most neighbours that one clique holds
    int next_same_hash = 0;
    Word hash = 0;
  };

  Word* row(int v) { return bits_.data() + static_cast<std::size_t>(v) * words_; }
  void set_nodes(Word* bits, int v) const {
    for (int node = first_node_[v]; node < first_node_[v + 1]; ++node)
      bits[node >> 6] |= Word{1} << (node & 63);
  }
  template <class AfterPivot>
  bool eliminate(OrderingBudget& budget, Watch& watch, AfterPivot after_pivot);
  void list_members(int pivot);
  void update_members(int pivot);
  void merge(int survivor, int gone);

  Indices first_node_, variable_of_;
  int words_, nodes_to_order_;
  std::vector<Word> bits_, clique_;
  std::vector<Word> alive_, leaders_;  // the nodes that are left, and the first of each variable that is
  std::vector<Variable> variables_;
  Indices members_, same_hash_, touched_, order_;
  Ranking ranking_;
  double edges_ = 0;
};

}  // namespace dikin
