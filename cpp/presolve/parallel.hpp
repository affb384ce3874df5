#pragma once

#include <bit>
#include <cstdint>

#include "presolve/workspace.hpp"

namespace dikin::presolve {

// Finds rows, or columns, that are multiples of each other.
class ParallelFinder {
 public:
  ParallelFinder(int lists, int indices)
      : table_(std::bit_ceil(2 * static_cast<std::size_t>(lists) + 1)), dense_(indices, 0) {}

  // Calls merge(earlier, k, ratio) if list k is `ratio` times one that was offered before. That returns
  // whichever of the two later lists should be compared with. `list` gives a list's entries as they are now.
  template <class List, class Merge>
  void offer(int k, List list, Merge merge) {
    const std::uint64_t key = hash(list(k));
    for (std::size_t place = key >> 32;; ++place) {
      Slot& slot = table_[place & (table_.size() - 1)];
      if (slot.list >= 0 && slot.key != static_cast<std::uint32_t>(key)) continue;
      const double factor = slot.list < 0 ? 0 : ratio(list(slot.list), list(k));
      slot = {static_cast<std::uint32_t>(key), factor != 0 ? merge(slot.list, k, factor) : k};
      return;
    }
  }

 private:
  struct Slot {
    std::uint32_t key = 0;
    int list = -1;
  };

  // It depends on neither the order of the entries nor their common factor.
  static std::uint64_t hash(Entries entries) {
    std::uint64_t pattern = 0;
    double weighted = 0, size = 0;
    for (const Entry& entry : entries) {
      std::uint64_t mixed = (entry.index + 1ULL) * kMixer;
      mixed = (mixed ^ (mixed >> 29)) * kMixer;
      pattern += mixed;
      weighted += entry.value * static_cast<double>(static_cast<int>(mixed >> 54) + 1);
      size += std::abs(entry.value);
    }
    return (pattern +
            std::bit_cast<std::uint32_t>(static_cast<float>(std::abs(weighted) / size * kOffGrid))) *
           kMixer;
  }

  // Zero unless the lists are parallel.
  double ratio(Entries first, Entries second) {
    if (first.size() != second.size()) return 0;
    for (const Entry& entry : first) dense_[entry.index] = entry.value;
    double factor = dense_[second[0].index] == 0 ? 0 : second[0].value / dense_[second[0].index];
    for (const Entry& entry : second) {
      if (!(std::abs(entry.value - factor * dense_[entry.index]) <= kRounding / 10 * std::abs(entry.value)))
        factor = 0;
    }
    for (const Entry& entry : first) dense_[entry.index] = 0;
    return factor;
  }

  static constexpr std::uint64_t kMixer = 0x9E3779B97F4A7C15;  // 2⁶⁴ over the golden ratio
  static constexpr double kOffGrid = 0.7310585786;             // keeps round numbers from rounding either way

  std::vector<Slot> table_;
  std::vector<double> dense_;
};

}  // namespace dikin::presolve
