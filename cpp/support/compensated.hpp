// Sums of products, as accurate as if computed with twice the digits and then rounded (Ogita, Rump and Oishi
// 2005). Unlike AccurateSum they give no bound on their error, and are several times faster.
#pragma once

#include "support/accurate_sum.hpp"
#include "support/sparse_matrix.hpp"

namespace dikin {

class CompensatedSums {
 public:
  explicit CompensatedSums(Vector start) : sums_(std::move(start)), errors_(Vector::Zero(sums_.size())) {}

  // These add A v, and Aᵀv.
  CompensatedSums& add_times(const SparseMatrix& A, const Vector& v) {
    for (int j = 0; j < A.columns(); ++j) {
      for (int p = A.start[j]; p < A.start[j + 1]; ++p) add(A.index[p], A.value[p], v[j]);
    }
    return *this;
  }
  CompensatedSums& add_transpose_times(const SparseMatrix& A, const Vector& v) {
    for (int j = 0; j < A.columns(); ++j) {
      for (int p = A.start[j]; p < A.start[j + 1]; ++p) add(j, A.value[p], v[A.index[p]]);
    }
    return *this;
  }

  Vector result() const { return sums_ + errors_; }

 private:
  void add(int k, double a, double b) {
    if (b == 0) return;
    const double product = std::fma(a, b, 0.0);  // a compiler could fuse a * b into the sum that follows
    const auto [sum, error] = exact::two_sum(sums_[k], product);
    sums_[k] = sum;
    errors_[k] += error + std::fma(a, b, -product);
  }

  Vector sums_, errors_;
};

}  // namespace dikin
