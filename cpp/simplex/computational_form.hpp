#pragma once

#include "linalg/lu/work_vector.hpp"
#include "presolve/scaling.hpp"

namespace dikin::simplex {

using lu::Entry;
using lu::Line;

inline double squared_norm(const Line& line) {
  double sum = 0;
  for (const Entry& entry : line) sum += entry.value * entry.value;
  return sum;
}

// An LP as min cost·v over [A −I]v = 0 and bounds, where v is the columns and then the rows' activities, the
// logical variables. Variable k of the LP is unit[k]·v[k]. The units are powers of two, so nothing is
// rounded.
struct ComputationalForm {
  SparseMatrix A;
  Vector cost, lower, upper, unit;
  double objective_scale = 1;  // cost·v over the LP's c·x; negative for a maximisation

  ComputationalForm(const Program& lp, const Scaling& scaling) {
    load_matrix(lp, scaling);
    load_vectors(lp, scaling);
  }

  int size() const { return A.columns(); }
  int rows() const { return A.rows; }
  int columns() const { return size() - rows(); }

  void load_matrix(const Program& lp, const Scaling& scaling);
  void load_vectors(const Program& lp, const Scaling& scaling);
};

// The rows of a form's own columns, for products yᵀA whose cost follows the nonzeros of y. Each row has the
// entries of the columns that are priced first, so that the others, such as basic ones, cost nothing.
class RowMatrix {
 public:
  bool is_built() const { return !start_.empty(); }
  void clear() { start_.clear(); }
  void build(const ComputationalForm& form, std::vector<char> is_priced);

  bool is_priced(int k) const { return is_priced_[k] != 0; }
  void set_priced(const ComputationalForm& form, int k, bool priced);

  // yᵀ[A −I] at the priced variables, without rounding noise. Returns the entries touched.
  int price(const Line& y, Line& result);

 private:
  Indices start_, priced_end_, column_;
  std::vector<double> value_;
  Indices position_, source_;  // from an entry of the form's A to its place here, and back
  std::vector<char> is_priced_;
  std::vector<double> sums_;  // zero between calls
  Indices touched_;
};

}  // namespace dikin::simplex
