#pragma once

#include <span>

#include "support/types.hpp"

namespace dikin {

// Whether the numbers are 0, 1, 2 and so on.
bool counts_up(std::span<const int> numbers);

// The positions of a sparse matrix's entries, by column. Column j is index[start[j]] to index[start[j+1]-1].
struct Pattern {
  int rows = 0;
  Indices start{0};
  Indices index;

  int columns() const { return length(start) - 1; }
  int entries() const { return start.back(); }
  int count(int j) const { return start[j + 1] - start[j]; }
  std::span<const int> column(int j) const { return {index.data() + start[j], index.data() + start[j + 1]}; }
  // Whether column j has all rows, in order. A loop over it then needs no indices, and vectorises.
  bool is_full(int j) const { return count(j) == rows && counts_up(column(j)); }
  void end_column() { start.push_back(length(index)); }
};

// Compressed sparse columns. No column holds a row twice.
struct SparseMatrix : Pattern {
  std::vector<double> value;

  // Adds an entry to the column that the next end_column() closes.
  void push(int row, double entry) {
    index.push_back(row);
    value.push_back(entry);
  }
  void reserve(int column_count, int entry_count);

  Eigen::Map<const Eigen::ArrayXd> values(int j) const { return {value.data() + start[j], count(j)}; }
  double column_dot(int j, const Vector& y) const {
    double sum = 0;
    for (int p = start[j]; p < start[j + 1]; ++p) sum += value[p] * y[index[p]];
    return sum;
  }
  Vector times(const Vector& x) const;
  Vector transpose_times(const Vector& y) const;

  SparseMatrix select(const Indices& chosen_columns) const;

  // These two are for a square matrix. The second has the chosen rows and columns, in the order given.
  Vector diagonal() const;
  SparseMatrix principal(const Indices& chosen) const;

  // The columns of the result are sorted.
  SparseMatrix transposed() const;
};

}  // namespace dikin
