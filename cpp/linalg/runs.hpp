// Short sparse columns are slow mainly because the processor cannot guess where each one ends. Sorted by
// length, they form runs, and each run gets a loop whose length is known at compile time.
#pragma once

#include <algorithm>
#include <type_traits>

#include "support/sparse_matrix.hpp"

namespace dikin {

// Sorting only within windows of this many columns keeps the data of neighbours close together.
inline constexpr int kSortWindow = 4096;

// A stable counting sort, by small keys from 0 on.
template <class Key>
void sort_by_key(Indices& items, Key key) {
  Indices keys(items.size());
  int top = 0;
  for (int k = 0; k < length(items); ++k) top = std::max(top, keys[k] = key(items[k]));
  if (top == 0) return;
  Indices next(top + 2, 0), sorted(items.size());
  for (const int value : keys) ++next[value + 1];
  for (int value = 0; value < top; ++value) next[value + 1] += next[value];
  for (int k = 0; k < length(items); ++k) sorted[next[keys[k]]++] = items[k];
  items.swap(sorted);
}

inline void sort_by_length(Indices& columns, const Pattern& pattern) {
  sort_by_key(columns, [&](int j) { return pattern.count(j); });
  if (pattern.columns() > kSortWindow) sort_by_key(columns, [](int j) { return j / kSortWindow; });
}

// Columns `begin` to `end`, with `count` entries each.
struct Run {
  int begin, end, count;
};

inline std::vector<Run> find_runs(const Pattern& pattern, int begin, int end) {
  std::vector<Run> runs;
  for (int j = begin; j < end; ++j) {
    if (runs.empty() || runs.back().count != pattern.count(j)) runs.push_back({j, j, pattern.count(j)});
    ++runs.back().end;
  }
  return runs;
}

inline std::vector<Run> find_runs(const Pattern& pattern) { return find_runs(pattern, 0, pattern.columns()); }

// Calls body(count), with a compile-time constant if the count is small.
template <class Body>
inline void with_count(int count, Body body) {
  switch (count) {
    case 1:
      return body(std::integral_constant<int, 1>());
    case 2:
      return body(std::integral_constant<int, 2>());
    case 3:
      return body(std::integral_constant<int, 3>());
    case 4:
      return body(std::integral_constant<int, 4>());
    case 5:
      return body(std::integral_constant<int, 5>());
    case 6:
      return body(std::integral_constant<int, 6>());
    default:
      return body(count);
  }
}

}  // namespace dikin
