#include "simplex/sifting.hpp"

namespace dikin::simplex {
namespace {

// Columns for each row: in an LP that is sifted, in the first working set, and in later ones.
constexpr std::size_t kWide = 50, kFirstSet = 16, kLaterSet = 4;
// Near the optimum, a working set needs only this many for each reduced cost that has the wrong sign.
constexpr std::size_t kPerViolation = 10;
// Below this many columns, pricing them all is cheap anyway.
constexpr std::size_t kFewColumns = 1000;

// A column's number beside its rank, of which the least is the best.
using Ranked = std::pair<double, int>;

}  // namespace

bool is_worth_sifting(const BasicSolution& solution) {
  if (static_cast<std::size_t>(solution.columns()) < kWide * solution.rows() + kFewColumns) return false;
  int flips = 0;
  for (int j = 0; j < solution.columns(); ++j) {
    const Limited& z = solution.dual[j];
    flips += z.violation() > solution.dual.tolerance && solution.primal[j].distance(-z.value) < kInfinity;
  }
  return flips <= solution.rows();
}

int working_set_size(const BasicSolution& solution, bool is_near_optimum) {
  if (is_near_optimum) {
    const std::size_t size = kPerViolation * solution.dual.violations() + kFewColumns;
    if (kWide * size <= static_cast<std::size_t>(solution.columns())) return static_cast<int>(size);
  }
  return is_worth_sifting(solution) ? static_cast<int>(kLaterSet * solution.rows() + kFewColumns / kLaterSet)
                                    : 0;
}

Indices choose_working_set(BasicSolution& solution, int size) {
  std::vector<Ranked> ranked;
  ranked.reserve(solution.columns());
  for (int j = 0; j < solution.columns(); ++j) {
    if (!solution.is_basic(j)) ranked.emplace_back(-solution.dual[j].violation(), j);
  }
  const std::size_t count = std::min<std::size_t>(ranked.size(), size);
  std::ranges::nth_element(ranked, ranked.begin() + count);
  Indices chosen(count);
  for (std::size_t k = 0; k < ranked.size(); ++k) {
    solution.set_priced(ranked[k].second, k < count);
    if (k < count) chosen[k] = ranked[k].second;
  }
  solution.count_work(std::int64_t{30} * solution.columns());
  return chosen;
}

void fix_outside_first_working_set(BasicSolution& solution) {
  const SparseMatrix& A = solution.form().A;
  std::vector<Ranked> best(kFirstSet * solution.rows(), {kInfinity, -1});
  for (int j = 0; j < solution.columns(); ++j) {
    double size = 0;
    for (int p = A.start[j]; p < A.start[j + 1]; ++p) size += std::abs(A.value[p]);
    const Ranked column{-solution.dual[j].violation() / size, j};
    for (const int i : A.column(j)) {
      const auto heap = std::span(best).subspan(kFirstSet * i, kFirstSet);
      if (!(column < heap.front())) continue;
      std::ranges::pop_heap(heap);
      heap.back() = column;
      std::ranges::push_heap(heap);
    }
  }
  std::vector<char> is_chosen(solution.columns());
  for (const auto& [rank, j] : best) {
    if (j >= 0) is_chosen[j] = 1;
  }
  for (int j = 0; j < solution.columns(); ++j) {
    if (is_chosen[j] != 0 || solution.is_basic(j)) continue;
    Limited& x = solution.primal[j];
    x.lower = x.upper = x.value;
    solution.settle(j, x.value);
    solution.set_priced(j, false);
  }
  solution.count_work(std::int64_t{10} * A.entries());
}

void release_columns(BasicSolution& solution) {
  solution.restore_bounds();
  solution.price_all();
  for (int j = 0; j < solution.columns(); ++j) {
    if (!solution.is_basic(j)) solution.settle(j, solution.primal[j].value);
  }
}

}  // namespace dikin::simplex
