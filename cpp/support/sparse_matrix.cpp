#include "support/sparse_matrix.hpp"

#include "support/large_arrays.hpp"

namespace dikin {

bool counts_up(std::span<const int> numbers) {
  int differences = 0;
  for (int k = 0; k < length(numbers); ++k) differences |= numbers[k] ^ k;
  return differences == 0;
}

void SparseMatrix::reserve(int column_count, int entry_count) {
  start.reserve(column_count + 1);
  reserve_large(index, entry_count);
  reserve_large(value, entry_count);
}

Vector SparseMatrix::times(const Vector& x) const {
  Vector result = Vector::Zero(rows);
  for (int j = 0; j < columns(); ++j) {
    const double weight = x[j];
    for (int p = start[j]; p < start[j + 1]; ++p) result[index[p]] += value[p] * weight;
  }
  return result;
}

Vector SparseMatrix::transpose_times(const Vector& y) const {
  Vector result(columns());
  for (int j = 0; j < columns(); ++j) result[j] = column_dot(j, y);
  return result;
}

SparseMatrix SparseMatrix::select(const Indices& chosen_columns) const {
  SparseMatrix result;
  result.rows = rows;
  result.start.resize(chosen_columns.size() + 1);
  for (int k = 0; k < length(chosen_columns); ++k)
    result.start[k + 1] = result.start[k] + count(chosen_columns[k]);
  resize_large(result.index, result.entries());
  resize_large(result.value, result.entries());
  int q = 0;
  for (const int j : chosen_columns) {
    for (int p = start[j], end = start[j + 1]; p < end; ++p, ++q) {
      result.index[q] = index[p];
      result.value[q] = value[p];
    }
  }
  return result;
}

Vector SparseMatrix::diagonal() const {
  Vector result = Vector::Zero(columns());
  for (int j = 0; j < columns(); ++j) {
    for (int p = start[j]; p < start[j + 1]; ++p) {
      if (index[p] == j) result[j] = value[p];
    }
  }
  return result;
}

SparseMatrix SparseMatrix::principal(const Indices& chosen) const {
  Indices place(rows, -1);
  for (int k = 0; k < length(chosen); ++k) place[chosen[k]] = k;
  SparseMatrix result;
  result.rows = length(chosen);
  result.reserve(length(chosen), entries());
  for (const int j : chosen) {
    for (int p = start[j]; p < start[j + 1]; ++p) {
      if (place[index[p]] >= 0) result.push(place[index[p]], value[p]);
    }
    result.end_column();
  }
  return result;
}

SparseMatrix SparseMatrix::transposed() const {
  SparseMatrix result;
  result.rows = columns();
  result.start.assign(rows + 1, 0);
  resize_large(result.index, entries());
  resize_large(result.value, entries());
  for (int p = 0; p < entries(); ++p) ++result.start[index[p] + 1];
  for (int i = 0; i < rows; ++i) result.start[i + 1] += result.start[i];
  Indices next(result.start.begin(), result.start.end() - 1);
  for (int j = 0; j < columns(); ++j) {
    for (int p = start[j]; p < start[j + 1]; ++p) {
      const int q = next[index[p]]++;
      result.index[q] = j;
      result.value[q] = value[p];
    }
  }
  return result;
}

}  // namespace dikin
