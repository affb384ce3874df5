#include "simplex/computational_form.hpp"

namespace dikin::simplex {

void ComputationalForm::load_matrix(const Program& lp, const Scaling& scaling) {
  const int m = lp.rows(), n = lp.columns();
  A.rows = m;
  A.reserve(n + m, lp.A.entries() + m);
  A.start = lp.A.start;
  A.index = lp.A.index;
  A.value = lp.A.value;
  scaling.apply(A);
  for (int i = 0; i < m; ++i) {
    A.push(i, -1);
    A.end_column();
  }
  unit.resize(n + m);
  unit << scaling.column, scaling.row.cwiseInverse();
}

void ComputationalForm::load_vectors(const Program& lp, const Scaling& scaling) {
  for (Vector* vector : {&cost, &lower, &upper}) vector->resize(size());
  objective_scale = lp.sense() * scaling.objective;
  cost << objective_scale * lp.c.cwiseProduct(scaling.column), Vector::Zero(rows());
  lower << lp.lower.cwiseQuotient(scaling.column), lp.row_lower.cwiseProduct(scaling.row);
  upper << lp.upper.cwiseQuotient(scaling.column), lp.row_upper.cwiseProduct(scaling.row);
}

void RowMatrix::build(const ComputationalForm& form, std::vector<char> is_priced) {
  const SparseMatrix& A = form.A;
  const int m = form.rows(), n = form.columns(), entries = A.start[n];
  is_priced_ = std::move(is_priced);
  start_.assign(m + 1, 0);
  for (int p = 0; p < entries; ++p) ++start_[A.index[p] + 1];
  for (int i = 0; i < m; ++i) start_[i + 1] += start_[i];
  for (Indices* indices : {&column_, &position_, &source_}) indices->resize(entries);
  value_.resize(entries);
  priced_end_.assign(start_.begin(), start_.end() - 1);
  Indices others_begin(start_.begin() + 1, start_.end());
  for (int j = 0; j < n; ++j) {
    const bool priced = is_priced_[j] != 0;
    for (int p = A.start[j], end = A.start[j + 1]; p < end; ++p) {
      const int q = priced ? priced_end_[A.index[p]]++ : --others_begin[A.index[p]];
      column_[q] = j;
      value_[q] = A.value[p];
      position_[p] = q;
      source_[q] = p;
    }
  }
  sums_.assign(n, 0);
  touched_.resize(n + 1);
}

void RowMatrix::set_priced(const ComputationalForm& form, int k, bool priced) {
  if (is_priced(k) == priced) return;
  is_priced_[k] = static_cast<char>(priced);
  if (k >= form.columns()) return;
  for (int p = form.A.start[k]; p < form.A.start[k + 1]; ++p) {
    const int i = form.A.index[p], from = position_[p], to = priced ? priced_end_[i]++ : --priced_end_[i];
    std::swap(column_[from], column_[to]);
    std::swap(value_[from], value_[to]);
    std::swap(source_[from], source_[to]);
    position_[source_[from]] = from;
    position_[p] = to;
  }
}

int RowMatrix::price(const Line& y, Line& result) {
  constexpr double kCancelled = 1e-14;
  const int n = length(sums_);
  const int* const column = column_.data();
  const double* const value = value_.data();
  double* const sums = sums_.data();
  Entry* end = result.open(length(is_priced_) + 1);
  int work = 0;
  for (const auto [i, weight] : y) {
    work += priced_end_[i] - start_[i];
    *end = {n + i, -weight};
    end += is_priced_[n + i];
  }
  const auto collect = [&](int j) {
    *end = {j, std::exchange(sums[j], 0.0)};
    end += std::abs(end->value) > kCancelled;
  };
  if (work > n / 2) {
    for (const auto [i, weight] : y) {
      for (int q = start_[i], last = priced_end_[i]; q < last; ++q) sums[column[q]] += weight * value[q];
    }
    for (int j = 0; j < n; ++j) collect(j);
    work += n;
  } else {
    int* touched = touched_.data();
    for (const auto [i, weight] : y) {
      for (int q = start_[i], last = priced_end_[i]; q < last; ++q) {
        const int j = *touched = column[q];
        touched += sums[j] == 0;
        sums[j] += weight * value[q];
      }
    }
    std::for_each(touched_.data(), touched, collect);
    work *= 2;
  }
  result.close(end);
  return work + 6 * y.size();
}

}  // namespace dikin::simplex
