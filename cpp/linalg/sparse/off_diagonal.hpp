#pragma once

#include "support/large_arrays.hpp"
#include "support/sparse_matrix.hpp"

namespace dikin {

// factor · S Q S without its diagonal, on the chosen rows and columns, where S has one scale for each of
// those. A column that is not chosen may have only a diagonal entry.
inline SparseMatrix scaled_off_diagonal(const SparseMatrix& Q, const Indices& chosen, const Vector& scale,
                                        double factor) {
  Indices place(Q.columns());
  for (int k = 0; k < length(chosen); ++k) place[chosen[k]] = k;
  SparseMatrix result;
  result.rows = length(chosen);
  resize_large(result.index, Q.entries());
  resize_large(result.value, Q.entries());
  int end = 0;
  for (const int j : chosen) {
    const double weight = factor * scale[place[j]];
    for (int p = Q.start[j], last = Q.start[j + 1]; p < last; ++p) {
      const int i = Q.index[p], k = place[i];
      result.index[end] = k;
      result.value[end] = Q.value[p] * scale[k] * weight;
      end += i != j;
    }
    result.start.push_back(end);
  }
  result.index.resize(end);
  result.value.resize(end);
  return result;
}

}  // namespace dikin
