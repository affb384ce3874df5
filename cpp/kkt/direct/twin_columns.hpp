#pragma once

#include "support/sparse_matrix.hpp"

namespace dikin {

// Pairs of long columns of which one is a multiple of the other, as every 1-norm gives: A (u − v). In A D Aᵀ
// a pair acts as its first column alone, with the weight d₁ + ratio² d₂. So the second is left empty, and
// neither the factor nor a product pays for it. Presolve cannot merge them, since their costs differ.
class TwinColumns {
 public:
  TwinColumns() = default;
  // Finds none unless they hold a good share of the entries. A column with couplings is no twin.
  explicit TwinColumns(const SparseMatrix& A, const Pattern& couplings = {});

  bool empty() const { return pairs_.empty(); }
  Indices seconds() const;  // in order

  // Each gives the vector for the matrix without the second columns. Its result lasts until the next call.
  const Vector& merged_weights(const Vector& d);
  const Vector& merged_g(const Vector& g);
  const Vector& merged_x(const Vector& x);
  void merge_x(Vector& x) const;

  // The way back, for x = D (Aᵀy − g) and for Aᵀy.
  void split_x(const Vector& g, Vector& x) const;
  void split_products(Vector& products) const;

 private:
  struct Pair {
    int first, second;
    double ratio;
    double first_share = 0, second_share = 0;  // of the merged x: d₁ and ratio · d₂, over the merged weight
    double exchange = 0;                       // d₁ d₂ over that weight
  };

  std::vector<Pair> pairs_;
  Vector merged_;
};

}  // namespace dikin
