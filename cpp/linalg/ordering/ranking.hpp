#pragma once

#include <algorithm>
#include <cmath>

#include "support/types.hpp"

namespace dikin {

// The candidates for the next pivot of an ordering, by the fill that their degrees predict (Rothberg and
// Eisenstat 1998). They are kept in buckets, so the best is found quickly.
class Ranking {
 public:
  // Only the candidates below `eligible` can be pivots. Inserting or removing another does nothing.
  Ranking(int eligible, int highest_degree)
      : head_(kScoreSteps * highest_degree + 1, kEnd), links_(eligible), eligible_(eligible) {}

  bool is_eligible(int candidate) const { return candidate < eligible_; }

  // The candidate stands for `weight` nodes, and so many of its neighbours are joined already. The root turns
  // the fill back into a degree.
  void insert(int candidate, int degree, int joined, int weight) {
    if (!is_eligible(candidate)) return;
    const double fill = static_cast<double>(degree - joined) * (degree + joined);
    const int score = static_cast<int>(kScoreSteps * std::sqrt(fill / std::min(weight, kMostSharers)));
    links_[candidate] = {kEnd, head_[score], score};
    if (head_[score] != kEnd) links_[head_[score]].previous = candidate;
    head_[score] = candidate;
    lowest_ = std::min(lowest_, score);
  }

  void remove(int candidate) {
    if (!is_eligible(candidate)) return;
    const auto [previous, next, score] = links_[candidate];
    (previous == kEnd ? head_[score] : links_[previous].next) = next;
    if (next != kEnd) links_[next].previous = previous;
  }

  int pop() {
    while (head_[lowest_] == kEnd) ++lowest_;
    const int candidate = head_[lowest_];
    remove(candidate);
    return candidate;
  }

 private:
  static constexpr int kScoreSteps = 2;  // buckets for each unit of degree
  // A candidate's nodes share its fill, but only so many of them. Otherwise the merged columns of a tall
  // dense block would go before its last rows, and join those in a clique.
  static constexpr int kMostSharers = 8;
  static constexpr int kEnd = -1;

  struct Link {
    int previous, next, score;
  };
  Indices head_;
  std::vector<Link> links_;
  int eligible_, lowest_ = 0;
};

}  // namespace dikin
