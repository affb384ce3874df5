#include "model/reduced_objective.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

namespace dikin {
namespace {

// A sum under this share of its terms is what rounding left of a zero.
constexpr double kCancelledToZero = 1e-14;
// A pivot under this share of its terms has too few digits. Its equation is not used, which can only make the
// test of convexity stricter.
constexpr double kDoubtfulPivot = 1e-7;
// A pivot is at least this share of the largest candidate in its equation.
constexpr double kStablePivot = 0.1;
// No matrix here grows past so many entries, about 300 MB, unless the problem itself is that large.
constexpr int kMostFill = 25'000'000;

// A sparse sum of columns, with the sizes of its terms.
class ColumnSum {
 public:
  explicit ColumnSum(int size) : value_(Vector::Zero(size)), terms_(Vector::Zero(size)) {}

  void add(int i, double term) {
    if (term == 0) return;
    if (terms_[i] == 0) used_.push_back(i);
    value_[i] += term;
    terms_[i] += std::abs(term);
  }
  void add(const SparseMatrix& A, int j, double weight) {
    for (int p = A.start[j]; p < A.start[j + 1]; ++p) add(A.index[p], weight * A.value[p]);
  }

  const Indices& used() const { return used_; }
  double at(int i, double noise = kCancelledToZero) const {
    return std::abs(value_[i]) > noise * terms_[i] ? value_[i] : 0;
  }

  // Appends the entries that `keeps` accepts to a matrix's open column, and closes that.
  template <class Keeps>
  void append_to(SparseMatrix& A, const Keeps& keeps) {
    for (const int i : used_) {
      if (at(i) != 0 && keeps(i)) A.push(i, value_[i]);
    }
    A.end_column();
  }
  void clear() {
    for (const int i : used_) value_[i] = terms_[i] = 0;
    used_.clear();
  }

 private:
  Vector value_, terms_;
  Indices used_;
};

bool has_filled_in(const SparseMatrix& A, const Program& program) {
  return A.entries() - program.A.entries() - program.Q.entries() > kMostFill;
}

// Among the large entries, a column outside Q leaves the objective as it is, and a short one causes little
// fill. Returns −1 if the equation depends on the earlier ones.
int choose_pivot(const ColumnSum& equation, const Indices& step_of, const Program& program) {
  const auto size = [&](int j) { return step_of[j] < 0 ? std::abs(equation.at(j, kDoubtfulPivot)) : 0; };
  const auto cost = [&](int j) { return std::tuple(program.Q.count(j) > 0, program.A.count(j), -size(j)); };
  double top = 0;
  for (const int j : equation.used()) top = std::max(top, size(j));
  int pivot = -1;
  for (const int j : equation.used()) {
    if (size(j) > kStablePivot * top && (pivot < 0 || cost(j) < cost(pivot))) pivot = j;
  }
  return pivot;
}

// The whole symmetric matrix, with sorted columns.
SparseMatrix from_lower_triangle(const SparseMatrix& lower) {
  const SparseMatrix upper = lower.transposed();
  SparseMatrix whole;
  whole.rows = lower.rows;
  for (int j = 0; j < lower.columns(); ++j) {
    for (int p = upper.start[j]; p < upper.start[j + 1]; ++p) {
      if (upper.index[p] != j) whole.push(upper.index[p], upper.value[p]);
    }
    for (int p = lower.start[j]; p < lower.start[j + 1]; ++p) whole.push(lower.index[p], lower.value[p]);
    whole.end_column();
  }
  return whole.transposed();
}

}  // namespace

std::optional<ReducedObjective> ReducedObjective::of(const Program& original, Watch& watch) {
  const auto has_equal = [](const Vector& lower, const Vector& upper) {
    return (lower.array() == upper.array() && lower.array().isFinite()).any();
  };
  if (!has_equal(original.lower, original.upper) && !has_equal(original.row_lower, original.row_upper))
    return {};
  ReducedObjective reduced(original);
  if (!reduced.eliminate(watch) || !reduced.substitute_back(watch) || !reduced.rewrite_objective(watch))
    return {};
  return reduced;
}

bool ReducedObjective::eliminate(Watch& watch) {
  const Program& given = *original_;
  const SparseMatrix by_rows = given.A.transposed();
  t_ = (given.lower.array() == given.upper.array() && given.lower.array().isFinite()).select(given.lower, 0);
  Indices step_of(given.columns(), -1);
  ColumnSum equation(given.columns());
  for (int i = 0; i < given.rows(); ++i) {
    if (given.row_lower[i] != given.row_upper[i] || std::isinf(given.row_lower[i])) continue;
    double side = given.row_lower[i] - by_rows.column_dot(i, t_);
    std::set<int> steps;  // whose pivots are still to be cleared from the equation
    const auto add = [&](const SparseMatrix& from, int k, double weight, int first_step) {
      watch.tick(from.count(k));
      for (int p = from.start[k]; p < from.start[k + 1]; ++p) {
        const int j = from.index[p];
        if (given.lower[j] != given.upper[j]) equation.add(j, weight * from.value[p]);
        if (step_of[j] >= first_step) steps.insert(step_of[j]);
      }
    };
    equation.clear();
    add(by_rows, i, 1, 0);
    for (const int k : steps) {
      const double multiple = equation.at(U_.index[U_.start[k]]) / U_.value[U_.start[k]];
      if (multiple == 0) continue;
      L_.push(k, multiple);
      side -= multiple * sides_[k];
      add(U_, k, -multiple, k + 1);
    }
    const int pivot = choose_pivot(equation, step_of, given);
    if (pivot < 0) {
      L_.index.resize(L_.entries());
      L_.value.resize(L_.entries());
      continue;
    }
    L_.end_column();
    step_of[pivot] = length(rows_);
    rows_.push_back(i);
    sides_.push_back(side);
    U_.push(pivot, equation.at(pivot));
    equation.append_to(U_, [&](int j) { return step_of[j] < 0; });
    if (has_filled_in(U_, given) || has_filled_in(L_, given)) return false;
  }
  return true;
}

bool ReducedObjective::substitute_back(Watch& watch) {
  const Program& given = *original_;
  const int n = given.columns();
  SparseMatrix found;  // the rows of T: first as if there were no equations, and then those of the pivots
  found.rows = n;
  Indices place(n);
  for (int j = 0; j < n; ++j) {
    place[j] = j;
    if (given.lower[j] != given.upper[j]) found.push(j, 1);
    found.end_column();
  }
  ColumnSum row(n);
  for (int k = length(rows_) - 1; k >= 0; --k) {
    const int pivot = U_.index[U_.start[k]];
    const double entry = U_.value[U_.start[k]];
    t_[pivot] = sides_[k] / entry;
    for (int p = U_.start[k] + 1; p < U_.start[k + 1]; ++p) {
      watch.tick(found.count(place[U_.index[p]]));
      row.add(found, place[U_.index[p]], -U_.value[p] / entry);
      t_[pivot] -= U_.value[p] / entry * t_[U_.index[p]];
    }
    place[pivot] = found.columns();
    row.append_to(found, [](int) { return true; });
    row.clear();
    if (has_filled_in(found, given)) return false;
  }
  T_ = found.select(place);
  return true;
}

bool ReducedObjective::rewrite_objective(Watch& watch) {
  const Program& given = *original_;
  const int n = given.columns();
  const SparseMatrix by_columns = T_.transposed();
  SparseMatrix lower;
  lower.rows = n;
  ColumnSum curved(n), column(n);
  for (int j = 0; j < n; ++j) {
    for (int p = by_columns.start[j]; p < by_columns.start[j + 1]; ++p)
      curved.add(given.Q, by_columns.index[p], by_columns.value[p]);
    for (const int i : curved.used()) {
      watch.tick(1 + T_.count(i));
      column.add(T_, i, curved.at(i));
    }
    column.append_to(lower, [j](int i) { return i >= j; });
    curved.clear();
    column.clear();
    if (has_filled_in(lower, given)) return false;
  }
  program_ = given;
  program_.Q = from_lower_triangle(lower);
  // The linear part needs no substitution, since it has no curvature.
  const Vector curved_shift = given.Q.transpose_times(t_);
  program_.c += T_.times(curved_shift);
  program_.offset += t_.dot(curved_shift) / 2;
  return program_.c.allFinite() &&
         std::ranges::all_of(lower.value, [](double v) { return std::isfinite(v); });
}

// Outside the fixed columns, the two gradients differ by a combination of the equations.
Vector ReducedObjective::original_duals(const Point& point) const {
  Vector difference = original_->gradient(point.x) - program_.gradient(point.x), y = point.y;
  Vector weights(length(rows_));
  for (int k = 0; k < length(rows_); ++k) {
    weights[k] = difference[U_.index[U_.start[k]]] / U_.value[U_.start[k]];
    for (int p = U_.start[k]; p < U_.start[k + 1]; ++p) difference[U_.index[p]] -= weights[k] * U_.value[p];
  }
  for (int k = length(rows_) - 1; k >= 0; --k) {
    y[rows_[k]] += weights[k];
    for (int p = L_.start[k]; p < L_.start[k + 1]; ++p) weights[L_.index[p]] -= weights[k] * L_.value[p];
  }
  return y;
}

}  // namespace dikin
