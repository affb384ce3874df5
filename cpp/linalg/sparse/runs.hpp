// Short sparse columns are slow mainly because the processor cannot guess where each one ends. Sorted by
// length, they form runs, and each run gets a loop whose length is known at compile time.
#pragma once

#include <algorithm>
#include <type_traits>
#include <utility>

#include "support/sparse_matrix.hpp"

#ifdef __GNUC__
#define DIKIN_UNROLL_SHORT _Pragma("GCC unroll 12")
#else
#define DIKIN_UNROLL_SHORT
#endif

namespace dikin {

// Sorting only within windows of this many columns keeps the data of neighbours close together.
inline constexpr int kSortWindow = 4096;

// A stable counting sort, by small keys from 0 on.
template <class Key>
void sort_by_key(Indices& items, Key key) {
  Indices keys(items.size());
  for (int k = 0; k < length(items); ++k) keys[k] = key(items[k]);
  if (std::ranges::is_sorted(keys)) return;
  int top = 0;
  for (const int value : keys) top = std::max(top, value);
  Indices next(top + 2, 0), sorted(items.size());
  for (const int value : keys) ++next[value + 1];
  for (int value = 0; value < top; ++value) next[value + 1] += next[value];
  for (int k = 0; k < length(items); ++k) sorted[next[keys[k]]++] = items[k];
  items.swap(sorted);
}

// The items are numbers below `limit`.
template <class Key>
void sort_in_windows(Indices& items, int limit, Key key) {
  sort_by_key(items, key);
  if (limit > kSortWindow) sort_by_key(items, [](int j) { return j / kSortWindow; });
}

inline void sort_by_length(Indices& columns, const Pattern& pattern) {
  sort_in_windows(columns, pattern.columns(), [&](int j) { return pattern.count(j); });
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

inline constexpr int kLongestUnrolled = 12;

// Calls body(count), with a compile-time constant from 1 to `Longest`.
template <int Longest = kLongestUnrolled, class Body>
inline void with_count(int count, Body body) {
  const auto is_called = [&]<int... Less>(std::integer_sequence<int, Less...>) {
    return ((count == Less + 1 && (body(std::integral_constant<int, Less + 1>()), true)) || ...);
  };
  if (!is_called(std::make_integer_sequence<int, Longest>())) body(count);
}

}  // namespace dikin
