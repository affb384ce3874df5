// Threads share the outer products of short columns by where those land: each owns a range of the factor's
// columns, and adds a trapezoid of every product. So a slot gets its terms in one order with any threads.
#pragma once

#include "linalg/cholesky/layout.hpp"

namespace dikin {

// Columns `begin` to `end` of one outer product, and where its column's entries and those slots start.
struct Trapezoid {
  int column, entries;
  std::uint8_t count, begin, end;
  std::size_t slots;
};

// How many threads so many columns and slots repay. It is 1 if sharing would cost more than it gains.
int parts_worth_sharing(std::size_t columns, std::size_t slots, const ThreadPool& pool);

// Each part's trapezoids, of those that land in the factor's columns from `first_target` on. The columns are
// sorted, and their slots are those of Layout::locate_outer_products.
std::vector<std::vector<Trapezoid>> cut_trapezoids(const Pattern& columns, int first_target, int parts,
                                                   MemoryBudget& memory);

inline void add_trapezoid(const double* a, int count, int begin, int end, double weight, const Slot* slot,
                          double* values) {
  for (int j = begin; j < end; ++j) {
    const double scaled = a[j] * weight;
    for (int i = j; i < count; ++i) values[*slot++] += a[i] * scaled;
  }
}

inline void add_trapezoid(const Trapezoid& piece, const double* entries, const Slot* slots, double weight,
                          double* values) {
  add_trapezoid(entries + piece.entries, piece.count, piece.begin, piece.end, weight, slots + piece.slots,
                values);
}

}  // namespace dikin
