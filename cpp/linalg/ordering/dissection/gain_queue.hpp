#pragma once

#include <cstdint>

#include "support/types.hpp"

namespace dikin::dissection {

// A binary heap of nodes by their gains, which can only rise. Of equal gains, the one changed last is first.
class GainQueue {
 public:
  explicit GainQueue(int nodes) : position_(nodes) {}

  bool empty() const { return heap_.empty(); }
  void clear() {
    heap_.clear();
    changes_ = 0;
  }

  void push(int node, int gain) {
    heap_.emplace_back();
    sift_up(length(heap_) - 1, {gain, ++changes_, node});
  }

  void raise(int node, int amount) {
    const int k = position_[node];
    sift_up(k, {heap_[k].gain + amount, ++changes_, node});
  }

  int pop() {
    const int node = heap_.front().node, size = length(heap_) - 1;
    int hole = 0;
    for (int child = 1; child < size; hole = child, child = 2 * child + 1) {
      child += child + 1 < size && heap_[child + 1].precedes(heap_[child]);
      put(hole, heap_[child]);
    }
    sift_up(hole, heap_.back());
    heap_.pop_back();
    return node;
  }

 private:
  struct Entry {
    bool precedes(const Entry& other) const { return key() > other.key(); }
    std::int64_t key() const { return gain * (std::int64_t{1} << 32) + change; }

    int gain;
    std::uint32_t change;
    int node;
  };

  void put(int k, const Entry& entry) {
    heap_[k] = entry;
    position_[entry.node] = k;
  }

  void sift_up(int k, Entry entry) {
    for (; k > 0 && entry.precedes(heap_[(k - 1) / 2]); k = (k - 1) / 2) put(k, heap_[(k - 1) / 2]);
    put(k, entry);
  }

  std::vector<Entry> heap_;
  Indices position_;
  std::uint32_t changes_ = 0;
};

}  // namespace dikin::dissection
