#include "methods/pdhg/working_set.hpp"

#include <cmath>

#include "linalg/ordering/locality.hpp"

namespace dikin::pdhg {
namespace {

// A margin must be this many times its own last change plus a typical one. The factor grows by the second of
// these after a mistake, so that none is repeated for ever.
constexpr float kFirstCaution = 1, kMoreCaution = 4;
// Most changes are far below their root mean square, which a few large ones decide.
constexpr double kShareOfTypical = 0.1;

template <class Visit>
void for_each_outside(const Indices& inside, int size, const Visit& visit) {
  std::vector<bool> is_inside(size);
  for (const int k : inside) is_inside[k] = true;
  for (int k = 0; k < size; ++k) {
    if (!is_inside[k]) visit(k);
  }
}

// Those whose margin is small beside the changes from `before` to `now`.
template <class Margin>
Indices unsettled(const Vector& now, const Vector& before, const Eigen::VectorXf& step,
                  const Eigen::VectorXf& caution, const Margin& margin) {
  const Vector scale = step.cwiseSqrt().cast<double>();
  const double typical =
      kShareOfTypical * (now - before).cwiseProduct(scale).norm() / std::sqrt(std::max(length(now), 1));
  Indices chosen;
  for (int k = 0; k < length(now); ++k) {
    if (!(margin(k) > caution[k] * (std::abs(now[k] - before[k]) + typical / scale[k]))) chosen.push_back(k);
  }
  return chosen;
}

}  // namespace

Vector WorkingSet::gather(const Vector& values, const Indices& chosen) {
  Vector part(chosen.size());
  for (int k = 0; k < length(chosen); ++k) part[k] = values[chosen[k]];
  return part;
}

SparseMatrix WorkingSet::part_of(const SparseMatrix& whole) const {
  Indices place(whole.rows, -1);
  for (int k = 0; k < length(rows); ++k) place[rows[k]] = k;
  SparseMatrix part;
  part.rows = length(rows);
  part.reserve(length(columns), static_cast<int>(entries));
  for (const int j : columns) {
    for (int p = whole.start[j]; p < whole.start[j + 1]; ++p) {
      if (place[whole.index[p]] >= 0) part.push(place[whole.index[p]], whole.value[p]);
    }
    part.end_column();
  }
  return part;
}

Program WorkingSet::take_part_of(const Program& whole, const Vector& x, bool may_reorder) {
  const SparseMatrix& A = whole.A;
  SparseMatrix part = part_of(A);
  if (std::optional<LocalOrder> order = may_reorder ? order_for_locality(part) : std::nullopt) {
    for (int& k : order->rows) k = rows[k];
    for (int& k : order->columns) k = columns[k];
    rows = std::move(order->rows);
    columns = std::move(order->columns);
    part = part_of(A);
  }
  Vector held = Vector::Zero(A.rows);
  for_each_outside(columns, A.columns(), [&](int j) {
    for (int p = A.start[j]; x[j] != 0 && p < A.start[j + 1]; ++p) held[A.index[p]] += A.value[p] * x[j];
  });
  return {std::move(part),
          gather(whole.c, columns),
          gather(whole.lower, columns),
          gather(whole.upper, columns),
          gather(whole.row_lower - held, rows),
          gather(whole.row_upper - held, rows)};
}

void WorkingSet::write_back(const Point& part, Point& whole) const {
  for (int k = 0; k < length(columns); ++k) whole.x[columns[k]] = part.x[k];
  for (int k = 0; k < length(rows); ++k) whole.y[rows[k]] = part.y[k];
}

Screening::Screening(const Program& program, const StepSizes& sizes)
    : program_(program),
      sizes_(sizes),
      row_counts_(program.rows(), 0),
      row_caution_(Eigen::VectorXf::Constant(program.rows(), kFirstCaution)),
      column_caution_(Eigen::VectorXf::Constant(program.columns(), kFirstCaution)) {
  for (const int i : program.A.index) ++row_counts_[i];
}

double Screening::column_margin(const Priced& at, int j) const {
  const double x = at.point.x[j], z = at.reduced_costs[j];
  const bool may_rise = x<program_.upper[j], may_fall = x> program_.lower[j];
  return std::min(may_rise ? z : kInfinity, may_fall ? -z : kInfinity);
}

double Screening::row_margin(const Priced& at, int i) const {
  const double value = at.activities[i];
  return at.point.y[i] != 0 ? 0 : std::min(value - program_.row_lower[i], program_.row_upper[i] - value);
}

WorkingSet Screening::choose(const Priced& now, const Priced& before, double lookahead) {
  WorkingSet set;
  set.rows = unsettled(now.activities, before.activities, sizes_.row, row_caution_,
                       [&](int i) { return before.point.y[i] == 0 ? row_margin(now, i) / lookahead : 0; });
  set.columns = unsettled(
      now.reduced_costs, before.reduced_costs, sizes_.column, column_caution_,
      [&](int j) { return before.point.x[j] == now.point.x[j] ? column_margin(now, j) / lookahead : 0; });
  double in_rows = 0, in_columns = 0;
  for (const int i : set.rows) in_rows += row_counts_[i];
  for (const int j : set.columns) in_columns += program_.A.count(j);
  set.entries = std::min(in_rows, in_columns);
  return set;
}

double Screening::neglected_step(const WorkingSet& set, const Priced& now, double weight) const {
  double primal = 0, dual = 0;
  const auto square = [](double margin) { return margin < 0 ? margin * margin : 0; };
  for_each_outside(set.columns, program_.columns(),
                   [&](int j) { primal += sizes_.column[j] * square(column_margin(now, j)); });
  for_each_outside(set.rows, program_.rows(),
                   [&](int i) { dual += sizes_.row[i] * square(row_margin(now, i)); });
  return std::sqrt(primal / weight + dual * weight);
}

void Screening::note_mistakes(const WorkingSet& set, const Priced& now) {
  for_each_outside(set.columns, program_.columns(), [&](int j) {
    if (column_margin(now, j) < 0) column_caution_[j] *= kMoreCaution;
  });
  for_each_outside(set.rows, program_.rows(), [&](int i) {
    if (row_margin(now, i) < 0) row_caution_[i] *= kMoreCaution;
  });
}

}  // namespace dikin::pdhg
