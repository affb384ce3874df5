// If R is any matrix with ‖I − RB‖ or ‖I − BR‖ at most α < 1, then ‖B⁻¹‖ ≤ ‖R‖ / (1 − α). See Rump,
// "Verification methods" (2010).
#include "proof/exact/inverse_bound.hpp"

#include <algorithm>

#include "linalg/lu/elimination.hpp"
#include "support/accurate_sum.hpp"

namespace dikin::exact {
namespace {

double from_defect(double norm, double defect) {
  // Twice the norm would do for α = 1/2. The rest covers rounding and underflow in both figures.
  return defect <= 0.5 && norm < 1 / std::sqrt(kUnderflow) ? 3 * norm : kInfinity;
}

// A sparse sum of multiples of columns.
class Combination {
 public:
  explicit Combination(int size) : values_(size) {}

  void add(int i, double term) {
    if (values_[i] == 0) touched_.push_back(i);
    values_[i] += term;
  }
  void add(const SparseMatrix& matrix, int j, double multiple) {
    for (int p = matrix.start[j]; p < matrix.start[j + 1]; ++p)
      add(matrix.index[p], multiple * matrix.value[p]);
  }

  // Its weighted 1-norm. That leaves it zero.
  double take_norm(const Vector& weights) {
    double norm = 0;
    for (const int i : touched_) norm += weights[i] * std::abs(std::exchange(values_[i], 0.0));
    touched_.clear();
    return norm;
  }

 private:
  std::vector<double> values_;
  Indices touched_;
};

double weighted_size(const SparseMatrix& matrix, int j, const Vector& weights) {
  double size = 0;
  for (int p = matrix.start[j]; p < matrix.start[j + 1]; ++p)
    size += std::abs(matrix.value[p]) * weights[matrix.index[p]];
  return size;
}

// R = (LU)⁻¹, bounded by substitution with the sizes of the entries. That costs one elimination, and is sharp
// for most sparse bases. For dense ones it grows exponentially.
double bound_by_factors(const SparseMatrix& matrix, Indices basis, Budget& budget) {
  lu::Factors factors;
  lu::eliminate(matrix, basis, 0, factors, budget.watch);
  budget.spend(factors.work);
  Indices chosen = factors.column_of_slot;
  std::ranges::sort(chosen);
  std::ranges::sort(basis);
  if (chosen != basis) return kInfinity;
  const SparseMatrix &L = factors.L, &U = factors.U;
  const int n = matrix.rows;
  Vector sums(n), lower_size(n);  // bounds on the column sums of |R|, and their products with |L|
  for (int k = 0; k < n; ++k) sums[k] = (1 + weighted_size(U, k, sums)) * std::abs(factors.inverse[k]);
  for (int k = n - 1; k >= 0; --k) {
    const double below = weighted_size(L, k, sums);
    sums[k] += below;
    lower_size[k] = sums[k] + below;
  }
  Combination error(n);  // a column of LU − B
  for (int k = 0; k < n; ++k) {
    double size = 0;
    const auto add_lower = [&](int slot, double multiple) {
      error.add(slot, multiple);
      error.add(L, slot, multiple);
      size += std::abs(multiple) * lower_size[slot];
      budget.spend(1 + L.count(slot));
    };
    add_lower(k, 1 / factors.inverse[k]);
    for (int p = U.start[k]; p < U.start[k + 1]; ++p) add_lower(U.index[p], U.value[p]);
    const int j = factors.column_of_slot[k];
    for (int p = matrix.start[j]; p < matrix.start[j + 1]; ++p)
      error.add(factors.slot_of_row[matrix.index[p]], -matrix.value[p]);
    const double defect = error.take_norm(sums) + (U.count(k) + 2) * kEpsilon * size;
    if (from_defect(sums[k], defect) == kInfinity) return kInfinity;
  }
  return from_defect(largest(sums), 0);
}

// R is the computed inverse, taken one column at a time.
double bound_by_columns(const SparseMatrix& matrix, lu::BasisFactor& factor, Budget& budget) {
  const Vector ones = Vector::Ones(matrix.rows);
  Vector column_size(matrix.columns());
  for (int j = 0; j < matrix.columns(); ++j) column_size[j] = weighted_size(matrix, j, ones);
  Combination error(matrix.rows);
  lu::Line column;
  double bound = 0;
  for (int i = 0; i < matrix.rows && bound < kInfinity; ++i) {
    factor.solve({{i, 1.0}}, column);
    double norm = 0, size = 1;
    std::int64_t work = 1;
    error.add(i, -1);
    for (const auto [j, value] : column) {
      error.add(matrix, j, value);
      norm += std::abs(value);
      size += std::abs(value) * column_size[j];
      work += matrix.count(j);
    }
    budget.spend(work);
    bound =
        std::max(bound, from_defect(norm, error.take_norm(ones) + (length(column) + 2) * kEpsilon * size));
  }
  return bound;
}

}  // namespace

double inverse_bound(const SparseMatrix& matrix, lu::BasisFactor& factor, Budget& budget) {
  // A looser bound than this would blur residuals of the size of a double's rounding.
  constexpr double kSharp = 1e10;
  const double quick = bound_by_factors(matrix, factor.basic_columns(), budget);
  return quick < kSharp ? quick : std::min(quick, bound_by_columns(matrix, factor, budget));
}

}  // namespace dikin::exact
