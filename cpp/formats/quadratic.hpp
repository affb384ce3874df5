#pragma once

#include "formats/input.hpp"
#include "formats/names.hpp"
#include "support/sparse_matrix.hpp"

namespace dikin::formats {

// The quadratic part of an objective, ½ xᵀQx, while it is being read.
class QuadraticDraft {
 public:
  // What a number for the columns i and j stands for.
  enum class Form {
    triangle,            // Q(i,j) and Q(j,i), as in QUADOBJ and QSECTION
    matrix,              // Q(i,j) alone, as in QMATRIX
    triangle_or_matrix,  // the second if the mirror image is there too, and else the first
    term,                // the coefficient of x(i) x(j) in xᵀQx, as in an LP file. Like terms add up
  };

  void add(int i, int j, double value, Form form, Input& input);

  // The whole symmetric matrix, with sorted columns. It has no columns if every number is zero.
  SparseMatrix finish(const NameTable& names);

 private:
  struct Entry {
    int low, high;
    double value;
    std::int64_t line;
    Form form;
    bool is_low_first;
  };

  static double merged(std::span<const Entry> place, const NameTable& names);
  void merge_places(const NameTable& names);

  std::vector<Entry> entries_;
};

}  // namespace dikin::formats
