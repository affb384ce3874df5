#include "proof/exact/correction.hpp"

#include <algorithm>
#include <set>

#include "proof/exact/inverse_bound.hpp"
#include "proof/exact/rank.hpp"

namespace dikin::exact {
namespace {

// Refinement stops at twice a double's precision, or when it no longer gains a digit.
constexpr double kRefined = 1e-31, kLeastRefinementGain = 10;
// A term of an accurate sum, against an entry touched in plain arithmetic.
constexpr std::int64_t kAccurateCost = 10;

// The power of two that is just below a size.
double binade(double size) { return std::ldexp(1.0, std::ilogb(std::max(std::abs(size), kUnderflow))); }

Indices nonzeros(const Vector& y) {
  Indices found;
  for (int i = 0; i < length(y); ++i) {
    if (y[i] != 0) found.push_back(i);
  }
  return found;
}

Indices places(const Indices& chosen, int size) {
  Indices place(size, -1);
  for (int k = 0; k < length(chosen); ++k) place[chosen[k]] = k;
  return place;
}

}  // namespace

Ball Multipliers::residual(const SparseMatrix& A, int j) const {
  AccurateSum sum;
  for (int p = A.start[j]; p < A.start[j + 1]; ++p) {
    const int i = A.index[p];
    sum.add_product(-A.value[p], high[i]);
    sum.add_product(-A.value[p], low[i]);
    if (radius[i] != 0) sum.widen(std::abs(A.value[p]) * radius[i] + kUnderflow);
  }
  return sum.result();
}

double residual_size(const SparseMatrix& A, int j, const Vector& y) {
  double size = 0;
  for (int p = A.start[j]; p < A.start[j + 1]; ++p) size += std::abs(A.value[p] * y[A.index[p]]);
  return size;
}

Correction::Correction(const SparseMatrix& A, const Vector& y, const Indices& columns, double negligible,
                       Budget& budget)
    : A_(A),
      y_(y),
      negligible_(negligible),
      budget_(budget),
      support_(nonzeros(y)),
      place_of_row_(places(support_, A.rows)),
      matrix_(scaled_matrix(columns)),
      factor_(matrix_) {
  Indices candidates(columns.size());
  for (int k = 0; k < length(columns); ++k) candidates[k] = k;
  factor_.factor(candidates, negligible_, budget.watch);
  budget.spend(kAccurateCost * matrix_.entries());
  for (const int k : candidates) {
    if (!factor_.is_basic(k)) continue;
    basis_.push_back(columns[k]);
    basis_sizes_.push_back(binade(residual_size(A, columns[k], y)));
    in_matrix_.push_back(k);
  }
  place_in_basis_ = places(in_matrix_, matrix_.columns());
}

lu::Line Correction::scaled_column(int column) const {
  const double size = binade(residual_size(A_, column, y_));
  lu::Line line;
  for (int p = A_.start[column]; p < A_.start[column + 1]; ++p) {
    const int i = A_.index[p];
    if (y_[i] == 0) continue;
    const double entry = std::ldexp(A_.value[p], std::ilogb(binade(y_[i])) - std::ilogb(size));
    if (entry != 0) line.push_back({place_of_row_[i], entry});
  }
  return line;
}

SparseMatrix Correction::scaled_matrix(const Indices& columns) const {
  SparseMatrix matrix;
  matrix.rows = length(support_);
  for (const int j : columns) {
    for (const auto [place, entry] : scaled_column(j)) matrix.push(place, entry);
    matrix.end_column();
  }
  for (int place = 0; place < matrix.rows; ++place) {
    matrix.push(place, -1);
    matrix.end_column();
  }
  return matrix;
}

Multipliers Correction::solve(const Vector& shares) {
  const int first_unit = matrix_.columns() - matrix_.rows;
  Multipliers y(y_);
  lu::Line residual, change;
  for (double last = kInfinity;;) {
    double error = 0;
    residual.clear();
    for (int k = 0; k < length(basis_); ++k) {
      const double excess = y.residual(A_, basis_[k]).middle / basis_sizes_[k] - shares[k];
      if (excess != 0) residual.push_back({in_matrix_[k], excess});
      error = std::max(error, std::abs(excess));
    }
    budget_.spend(kAccurateCost * matrix_.entries());
    if (!(error > kRefined && error * kLeastRefinementGain < last)) return y;
    last = error;
    factor_.solve_transposed(residual, change);
    for (const auto [place, step] : change) {
      if (factor_.is_basic(first_unit + place)) continue;
      const int i = support_[place];
      const auto [sum, rest] = two_sum(y.high[i], step * binade(y_[i]));
      std::tie(y.high[i], y.low[i]) = two_sum(sum, rest + y.low[i]);
    }
  }
}

bool Correction::enclose(Multipliers& y) {
  double residual = kUnderflow;
  for (int k = 0; k < length(basis_); ++k) {
    const Ball z = y.residual(A_, basis_[k]);
    const double scaled = (std::abs(z.middle) + z.radius) / basis_sizes_[k];
    if (!std::isfinite(scaled)) return false;
    residual = std::max(residual, scaled);
  }
  const double distance = inverse_bound(matrix_, factor_, budget_) * residual * kRoundUp;
  const int first_unit = matrix_.columns() - matrix_.rows;
  for (int place = 0; place < matrix_.rows; ++place) {
    const int i = support_[place];
    if (!factor_.is_basic(first_unit + place)) y.radius[i] = distance * binade(y_[i]) + kUnderflow;
  }
  return std::isfinite(distance);
}

std::optional<lu::Line> Correction::dependence(int column) {
  lu::Line solved, weights;
  factor_.solve(scaled_column(column), solved);
  for (const auto [k, weight] : solved) {
    budget_.spend(kAccurateCost + matrix_.count(k));
    if (std::abs(weight) <= negligible_) continue;
    if (place_in_basis_[k] < 0) return {};
    weights.push_back({place_in_basis_[k], weight});
  }
  return weights;
}

// Most true weights have few digits, as between the halves of a split variable or round a cycle.
bool Correction::is_combination(int column, const lu::Line& weights) {
  Indices rows;
  const auto add = [&](int j, double multiple) {
    budget_.spend(kAccurateCost * A_.count(j));
    for (int p = A_.start[j]; p < A_.start[j + 1]; ++p) {
      if (y_[A_.index[p]] == 0) continue;
      rows.push_back(place_of_row_[A_.index[p]]);
      sums_[rows.back()].add_product(A_.value[p], multiple);
    }
  };
  add(column, -1 / binade(residual_size(A_, column, y_)));
  for (const auto [k, weight] : weights) add(basis_[k], static_cast<float>(weight) / basis_sizes_[k]);
  bool cancels = true;
  for (const int place : rows) {
    const Ball sum = std::exchange(sums_[place], {}).result();
    cancels = cancels && sum.middle == 0 && sum.radius == 0;
  }
  return cancels;
}

// Most dependences are short, so each column is tested with the part of the basis that it uses, along with
// its neighbours that use much the same.
bool Correction::spans(const Indices& columns) {
  sums_.resize(support_.size());
  std::set<int> used;
  Indices group;
  const auto settle = [&] { return spans({used.begin(), used.end()}, group); };
  for (const int column : columns) {
    const auto weights = dependence(column);
    if (!weights) return false;
    if (is_combination(column, *weights)) continue;
    Indices needed;
    for (const auto& entry : *weights) needed.push_back(basis_[entry.index]);
    if (2 * std::ranges::count_if(needed, [&](int j) { return used.contains(j); }) < length(used)) {
      if (!settle()) return spans(basis_, columns);  // a true weight can be as small as rounding
      used.clear();
      group.clear();
    }
    used.insert(needed.begin(), needed.end());
    group.push_back(column);
  }
  return settle() || spans(basis_, columns);
}

bool Correction::spans(const Indices& part_of_basis, const Indices& columns) {
  SparseMatrix both;
  for (const Indices* part : {&part_of_basis, &columns}) {
    for (const int j : *part) {
      for (int p = A_.start[j]; p < A_.start[j + 1]; ++p) {
        if (y_[A_.index[p]] != 0) both.push(A_.index[p], A_.value[p]);
      }
      both.end_column();
    }
  }
  Indices rows = both.index;
  std::ranges::sort(rows);
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  for (int& i : both.index) i = static_cast<int>(std::ranges::lower_bound(rows, i) - rows.begin());
  both.rows = length(rows);
  budget_.spend(kAccurateCost * both.entries());
  return has_rank_at_most(both, length(part_of_basis), budget_);
}

}  // namespace dikin::exact
