#include "presolve/rules/dependent_equations.hpp"

#include <queue>

namespace dikin::presolve {
namespace {

// A pivot is at least this share of its row, as in Markowitz's rule with a threshold.
constexpr double kStablePivot = 0.1;
// Elimination gathers more rounding than a single sum does.
constexpr double kGatheredRounding = 1e-12;
// A smaller conflict is left to the method, which may find a point within its tolerance.
constexpr double kClearConflict = 1e-6;
// The work allowed, in passes over the equations. It grows with the share of them that has proved dependent.
constexpr double kFirstPasses = 12, kPassesForAll = 3000, kPassLimit = 400;
// With fewer entries a column, the equations are nearly a network. That has one dependent row in each of its
// parts, which costs a method less than the search would.
constexpr double kNetworkLength = 2.5;

// An equation that alone holds some column depends on no other. These are what is left without all such,
// unless they form a network.
Indices entangled_equations(const Workspace& program) {
  struct Holders {
    int count = 0, mixed = 0;  // `mixed` is the exclusive or of their numbers, and so names the last one
  };
  std::vector<Holders> holders(program.column_count());
  std::vector<char> is_left(program.row_count(), false);
  Indices rows, lone;
  rows.reserve(program.row_count());
  lone.reserve(program.column_count());
  for (int i = 0; i < program.row_count(); ++i) {
    if (program.row(i).empty() || !program.row_bounds(i).is_point()) continue;
    is_left[i] = true;
    rows.push_back(i);
    for (const Entry& entry : program.row(i)) {
      ++holders[entry.index].count;
      holders[entry.index].mixed ^= i;
    }
  }
  for (int j = 0; j < program.column_count(); ++j) {
    if (holders[j].count == 1) lone.push_back(j);
  }
  while (!lone.empty()) {
    const auto [count, i] = holders[lone.back()];
    lone.pop_back();
    if (count == 0) continue;
    is_left[i] = false;
    for (const Entry& entry : program.row(i)) {
      holders[entry.index].mixed ^= i;
      if (--holders[entry.index].count == 1) lone.push_back(entry.index);
    }
  }
  double entries = 0, squares = 0;
  for (const Holders& column : holders) {
    entries += column.count;
    squares += 1.0 * column.count * column.count;
  }
  if (squares <= kNetworkLength * entries) return {};
  std::erase_if(rows, [&](int i) { return !is_left[i]; });
  return rows;
}

SparseMatrix as_columns(const Workspace& program, const Indices& rows) {
  SparseMatrix transposed;
  transposed.rows = program.column_count();
  int entries = 0;
  for (const int i : rows) entries += length(program.row(i));
  transposed.reserve(length(rows), entries);
  for (const int i : rows) {
    for (const Entry& entry : program.row(i)) transposed.push(entry.index, entry.value);
    transposed.end_column();
  }
  return transposed;
}

// Gaussian elimination on a copy of the equations, shortest first. One that cancels to nothing is dependent.
class EquationEliminator {
 public:
  EquationEliminator(Workspace& program, const Indices& rows)
      : program_(program), rows_(rows), matrix_(as_columns(program, rows)) {
    matrix_.transpose();
    for (const int i : rows) {
      const double b = program.row_bounds(i).lower;
      sides_.push_back({b, std::abs(b) + program.row_scale(i)});
    }
  }

  void run() {
    using Waiting = std::pair<int, int>;  // a row's length when it was queued, and the row
    std::priority_queue<Waiting, std::vector<Waiting>, std::greater<>> queue;
    double entries = 0, work = 0;
    for (int k = 0; k < length(rows_); ++k) {
      queue.emplace(length(matrix_.row(k)), k);
      entries += length(matrix_.row(k));
    }
    while (!queue.empty() && !program_.is_suspect()) {
      if (work > entries * std::min(kFirstPasses + kPassesForAll * dropped_ / length(rows_), kPassLimit))
        return;
      const auto [queued, k] = queue.top();
      queue.pop();
      if (const int now = length(matrix_.row(k)); now > queued) {
        queue.emplace(now, k);
      } else if (now > 0) {
        work += static_cast<double>(pivot_on(k));
      }
    }
  }

 private:
  struct Side {
    double value, size;  // a right-hand side, and the sum of its terms' sizes
  };
  struct Addition {
    int target, source;
    double factor;
  };

  Entry choose_pivot(int k) const {
    double largest = 0;
    for (const Entry& entry : matrix_.row(k)) largest = std::max(largest, std::abs(entry.value));
    Entry pivot{};
    std::size_t fewest = rows_.size() + 1;
    for (const Entry& entry : matrix_.row(k)) {
      const std::size_t count = matrix_.column(entry.index).size();
      if (count == 1) return entry;
      if (count >= fewest || std::abs(entry.value) < kStablePivot * largest) continue;
      fewest = count;
      pivot = entry;
    }
    return pivot;
  }

  // Returns the work.
  std::int64_t pivot_on(int k) {
    const Entry pivot = choose_pivot(k);
    column_.assign(matrix_.column(pivot.index).begin(), matrix_.column(pivot.index).end());
    matrix_.clear_column(pivot.index);
    row_.assign(matrix_.row(k).begin(), matrix_.row(k).end());
    matrix_.clear_row(k);
    std::int64_t work = length(row_);
    for (const auto& [target, twin, a] : column_) {
      if (target == k) continue;
      const double factor = -a / pivot.value;
      work += matrix_.add_to_row(target, row_, factor, kGatheredRounding);
      sides_[target].value += factor * sides_[k].value;
      sides_[target].size += std::abs(factor) * sides_[k].size;
      additions_.push_back({target, k, factor});
      if (matrix_.row(target).empty() && !program_.is_suspect()) settle(target);
    }
    program_.watch.tick(work);
    return work;
  }

  void settle(int k) {
    const auto [value, size] = sides_[k];
    if (std::abs(value) <= kGatheredRounding * size) {
      ++dropped_;
      return program_.remove_row(rows_[k]);
    }
    if (std::abs(value) <= kClearConflict * (size + 1)) return;
    std::vector<double> weights(rows_.size(), 0);
    weights[k] = value > 0 ? 1 : -1;
    for (auto step = additions_.rbegin(); step != additions_.rend(); ++step)
      weights[step->source] =
          clean_sum(weights[step->source], step->factor * weights[step->target], kGatheredRounding);
    std::vector<std::pair<int, double>> conflict;
    for (int t = 0; t < length(rows_); ++t) {
      if (weights[t] != 0) conflict.emplace_back(rows_[t], weights[t]);
    }
    program_.suspect(Suspicion::infeasible, std::move(conflict));
  }

  Workspace& program_;
  const Indices& rows_;
  LinkedMatrix matrix_;
  std::vector<Side> sides_;
  std::vector<Addition> additions_;
  std::vector<Entry> row_, column_;
  int dropped_ = 0;
};

}  // namespace

void remove_dependent_equations(Workspace& program) {
  const Indices rows = entangled_equations(program);
  if (!rows.empty()) EquationEliminator(program, rows).run();
}

}  // namespace dikin::presolve
