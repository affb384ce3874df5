#include "linalg/sparse/from_rows.hpp"

#include <algorithm>
#include <numeric>

#include "support/large_arrays.hpp"

namespace dikin {

SparseMatrix from_rows(std::span<const double* const> rows, int columns) {
  SparseMatrix A;
  A.rows = length(rows);
  A.start.assign(columns + 1, 0);
  for (const double* row : rows) {
    for (int j = 0; j < columns; ++j) A.start[j + 1] += row[j] != 0;
  }
  std::partial_sum(A.start.begin(), A.start.end(), A.start.begin());
  resize_large(A.index, A.entries());
  resize_large(A.value, A.entries());
  // So many rows stay in the cache while each column takes its entries from them.
  constexpr int kRowsTogether = 32;
  Indices next = A.start;
  for (int first = 0; first < A.rows; first += kRowsTogether) {
    const int end = std::min(first + kRowsTogether, A.rows);
    for (int j = 0; j < columns; ++j) {
      int p = next[j];
      for (int i = first; i < end; ++i) {
        if (rows[i][j] == 0) continue;
        A.index[p] = i;
        A.value[p++] = rows[i][j];
      }
      next[j] = p;
    }
  }
  return A;
}

}  // namespace dikin
