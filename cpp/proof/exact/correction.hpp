#pragma once

#include <optional>

#include "linalg/lu/basis_factor.hpp"
#include "proof/exact/budget.hpp"
#include "support/accurate_sum.hpp"

namespace dikin::exact {

// Multipliers of the rows, each within `radius` of high + low.
struct Multipliers {
  Vector high, low, radius;

  explicit Multipliers(const Vector& y) : high(y), low(Vector::Zero(y.size())), radius(low) {}

  Ball operator[](int i) const { return {high[i], (std::abs(low[i]) + radius[i]) * kRoundUp}; }
  // zⱼ = −Aʲ·y
  Ball residual(const SparseMatrix& A, int j) const;
};

// The sum of the sizes of the terms of zⱼ.
double residual_size(const SparseMatrix& A, int j, const Vector& y);

// Changes the nonzeros of y so that the residuals of some columns vanish. Of the columns that it is given, it
// takes a basis: as many as are independent on those rows.
class Correction {
 public:
  // A scaled pivot or weight of at most `negligible` counts as zero.
  Correction(const SparseMatrix& A, const Vector& y, const Indices& columns, double negligible,
             Budget& budget);

  const Indices& basis() const { return basis_; }

  // Multipliers for which zⱼ is nearly shares[k] of its size, for each j = basis()[k], in twice the
  // precision.
  Multipliers solve(const Vector& shares);

  // Widens a solution for zero shares, so that it holds the exact one. False if that cannot be proved.
  bool enclose(Multipliers& y);

  // The weights, by position in basis(), that make a column's residual from those of the basis, each relative
  // to its size. It is rounded, and there is none if the column is independent.
  std::optional<lu::Line> dependence(int column);

  // Whether these columns are exactly combinations of the basis. It must follow a successful enclose().
  bool spans(const Indices& columns);

 private:
  lu::Line scaled_column(int column) const;
  SparseMatrix scaled_matrix(const Indices& columns) const;
  bool is_combination(int column, const lu::Line& weights);
  bool spans(const Indices& part_of_basis, const Indices& columns);

  const SparseMatrix& A_;
  Vector y_;
  double negligible_;
  Budget& budget_;
  Indices support_, place_of_row_;  // the rows where y is not zero, and each row's place among them or −1
  // The given columns on the support, and then −I. Powers of two bring each yᵢ and each size near 1, so a
  // small correction keeps the signs of y, whatever the units.
  SparseMatrix matrix_;
  lu::BasisFactor factor_;
  Indices basis_, in_matrix_, place_in_basis_;  // columns of A; the same in matrix_; and the way back
  std::vector<double> basis_sizes_;             // the powers of two that divide those columns
  std::vector<AccurateSum> sums_;               // over the support; zero between uses
};

}  // namespace dikin::exact
