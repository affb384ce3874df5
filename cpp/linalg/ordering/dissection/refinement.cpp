#include "linalg/ordering/dissection/refinement.hpp"

#include <algorithm>

#include "linalg/ordering/dissection/gain_queue.hpp"

namespace dikin::dissection {
namespace {

// A pass gives up after this many moves without a better separator. That is lowered to so many for each node
// of the middle, and to this share of a graph's nodes, or the coarse graphs would take most of the time.
constexpr int kPatience = 1000;
constexpr int kPatiencePerNode = 2;
constexpr double kPatienceShare = 0.1;
// Refinement ends after this many passes, or when a pass to each side has gained less than this share.
constexpr int kMostPasses = 20;
constexpr double kLeastGain = 0.001;

class Mover {
 public:
  Mover(const WeightedGraph& graph, Separator& separator, Watch& watch)
      : graph_(graph),
        separator_(separator),
        watch_(watch),
        queue_(graph.nodes()),
        found_(graph.nodes() + 1) {
    for (int v = 0; v < graph.nodes(); ++v) {
      if (separator.side[v] == kMiddle) middle_.push_back(v);
    }
  }

  int middle_nodes() const { return length(middle_); }

  // Moves nodes from the middle to the side `to`, the best first, even at a loss. Each draws its neighbours
  // on the other side into the middle. The best state on the way is kept.
  void pass(Side to, int patience) {
    const Side from = to == kLeft ? kRight : kLeft;
    queue_.clear();
    history_.clear();
    for (const int v : middle_) enqueue(v, from);
    double best = separator_.cost();
    std::size_t kept = 0;
    for (int since_best = 0; !queue_.empty() && since_best < patience; ++since_best) {
      const int v = queue_.pop();
      move(v, to);
      for (const int neighbour : graph_.neighbours(v)) {
        if (separator_.side[neighbour] == from) draw_in(neighbour, from);
      }
      watch_.tick(graph_.degree(v) + 1);
      const double cost = separator_.cost();
      if (cost < best) {
        best = cost;
        kept = history_.size();
        since_best = 0;
      }
    }
    for (; history_.size() > kept; history_.pop_back()) {
      const int v = history_.back();
      place(v, separator_.side[v] == to ? kMiddle : from);
    }
    std::erase_if(middle_, [&](int v) { return separator_.side[v] != kMiddle; });
    for (const int v : history_) {
      if (separator_.side[v] == kMiddle) middle_.push_back(v);
    }
  }

 private:
  void place(int v, Side side) {
    separator_.weight[std::exchange(separator_.side[v], side)] -= graph_.weight[v];
    separator_.weight[side] += graph_.weight[v];
  }

  void move(int v, Side side) {
    place(v, side);
    history_.push_back(v);
  }

  // The gain of a move is the weight that the middle loses by it.
  void enqueue(int v, Side from) {
    const Side* const side = separator_.side.data();
    const int* const weight = graph_.weight.data();
    int gain = weight[v];
    for (const int neighbour : graph_.neighbours(v)) gain -= weight[neighbour] & -(side[neighbour] == from);
    queue_.push(v, gain);
    watch_.tick(graph_.degree(v));
  }

  void draw_in(int v, Side from) {
    move(v, kMiddle);
    const Side* const side = separator_.side.data();
    const int* const weight = graph_.weight.data();
    int* const found = found_.data();
    int gain = weight[v], count = 0;
    for (const int neighbour : graph_.neighbours(v)) {
      const Side where = side[neighbour];
      gain -= weight[neighbour] & -(where == from);
      found[count] = neighbour;
      count += where == kMiddle;
    }
    for (int k = 0; k < count; ++k) queue_.raise(found[k], weight[v]);
    queue_.push(v, gain);
    watch_.tick(graph_.degree(v));
  }

  const WeightedGraph& graph_;
  Separator& separator_;
  Watch& watch_;
  GainQueue queue_;
  Indices middle_, history_, found_;
};

}  // namespace

void refine(const WeightedGraph& graph, Separator& separator, Watch& watch) {
  Mover mover(graph, separator, watch);
  const int most_patience = std::min(kPatience, 2 + static_cast<int>(kPatienceShare * graph.nodes()));
  Side to = separator.weight[kLeft] < separator.weight[kRight] ? kLeft : kRight;
  for (int pass = 0, failures = 0; pass < kMostPasses && failures < 2; ++pass) {
    const double before = separator.cost();
    mover.pass(to, std::min(kPatiencePerNode * mover.middle_nodes(), most_patience));
    failures = separator.cost() < (1 - kLeastGain) * before ? 0 : failures + 1;
    to = to == kLeft ? kRight : kLeft;
  }
}

Separator grown_from(int seed, const WeightedGraph& graph, Watch& watch) {
  Separator separator{std::vector(graph.nodes(), kRight),
                      {0, graph.total_weight() - graph.weight[seed], graph.weight[seed]}};
  separator.side[seed] = kMiddle;
  Mover(graph, separator, watch).pass(kLeft, graph.nodes());
  return separator;
}

}  // namespace dikin::dissection
