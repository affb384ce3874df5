#include "linalg/ordering/locality.hpp"

#include <numeric>

namespace dikin {
namespace {

// A model of a core's own cache: so many lines, each with so many entries of a vector.
constexpr int kCacheLines = 4096, kPerCacheLine = 8;
// An order with fewer misses than this for each entry is good enough. Another must have at most that share
// of its misses.
constexpr double kFewMisses = 0.2, kWorthReordering = 0.6;

// The cache misses of a pass over the columns in this order, where row i has the number place[i].
double count_misses(const Pattern& A, const Indices& columns, const Indices& place) {
  Indices held(kCacheLines, -1);
  int misses = 0;
  for (const int j : columns) {
    for (const int i : A.column(j)) {
      const int line = place[i] / kPerCacheLine;
      misses += std::exchange(held[line % kCacheLines], line) != line;
    }
  }
  return misses;
}

LocalOrder breadth_first(const SparseMatrix& A) {
  const SparseMatrix by_rows = A.transposed();
  std::vector<bool> has_row(A.rows), has_column(A.columns());
  LocalOrder order;
  const auto add = [](int k, std::vector<bool>& has, Indices& list) {
    if (has[k]) return false;
    has[k] = true;
    list.push_back(k);
    return true;
  };
  for (int root = 0, next = 0; root < A.rows; ++root) {
    for (add(root, has_row, order.rows); next < length(order.rows); ++next) {
      for (const int j : by_rows.column(order.rows[next])) {
        if (!add(j, has_column, order.columns)) continue;
        for (const int i : A.column(j)) add(i, has_row, order.rows);
      }
    }
  }
  for (int j = 0; j < A.columns(); ++j) add(j, has_column, order.columns);  // the empty ones
  return order;
}

}  // namespace

std::optional<LocalOrder> order_for_locality(const SparseMatrix& A) {
  if (A.rows <= kCacheLines * kPerCacheLine) return {};
  Indices columns(A.columns()), place(A.rows);
  for (Indices* numbers : {&columns, &place}) std::iota(numbers->begin(), numbers->end(), 0);
  const double misses = count_misses(A, columns, place);
  if (misses < kFewMisses * A.entries()) return {};
  LocalOrder order = breadth_first(A);
  for (int k = 0; k < A.rows; ++k) place[order.rows[k]] = k;
  if (count_misses(A, order.columns, place) > kWorthReordering * misses) return {};
  return order;
}

}  // namespace dikin
