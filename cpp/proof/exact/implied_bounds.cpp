#include "proof/exact/implied_bounds.hpp"

#include "support/accurate_sum.hpp"

namespace dikin::exact {
namespace {

// Each pass takes bounds one row further. Longer chains are left to the correction, which costs no more.
constexpr int kPropagationPasses = 4;

// One side of a row, written as Σ terms ≤ limit, with each term at its least.
struct HalfRow {
  double limit, sum = 0, size = 0;
  int terms = 0, infinite_terms = 0;

  void add(double term) {
    if (!std::isfinite(term)) {
      ++infinite_terms;
      return;
    }
    sum += term;
    size += std::abs(term);
    ++terms;
  }

  // An upper bound on sign(a)·x, for the term a·x whose least value is `least`.
  double slack(double a, double least) const {
    const bool is_counted = std::isfinite(least);
    if (infinite_terms > (is_counted ? 0 : 1)) return kInfinity;
    const double rounding = (terms + 4) * kEpsilon * (size + std::abs(limit)) + terms * kUnderflow;
    const double bound = (limit - sum + (is_counted ? least : 0) + rounding) / std::abs(a) + kUnderflow;
    return std::isfinite(bound) ? bound : kInfinity;
  }
};

double least_term(double a, double lower, double upper) { return a * (a > 0 ? lower : upper); }

bool propagate(const Program& program, Box& box) {
  const SparseMatrix& A = program.A;
  std::vector<std::array<HalfRow, 2>> rows(A.rows);
  for (int i = 0; i < A.rows; ++i) rows[i] = {HalfRow{program.row_upper[i]}, HalfRow{-program.row_lower[i]}};
  for (int j = 0; j < A.columns(); ++j) {
    for (int p = A.start[j]; p < A.start[j + 1]; ++p) {
      rows[A.index[p]][0].add(least_term(A.value[p], box.lower[j], box.upper[j]));
      rows[A.index[p]][1].add(least_term(-A.value[p], box.lower[j], box.upper[j]));
    }
  }
  bool found = false;
  for (int j = 0; j < A.columns(); ++j) {
    const double lower = box.lower[j], upper = box.upper[j];
    for (int p = A.start[j]; p < A.start[j + 1]; ++p) {
      for (const int side : {0, 1}) {
        const double a = side == 0 ? A.value[p] : -A.value[p];
        if (std::isfinite(a > 0 ? upper : lower)) continue;
        const double slack = rows[A.index[p]][side].slack(a, least_term(a, lower, upper));
        if (a > 0) box.upper[j] = std::min(box.upper[j], slack);
        if (a < 0) box.lower[j] = std::max(box.lower[j], -slack);
        found = found || slack < kInfinity;
      }
    }
  }
  return found;
}

}  // namespace

Box implied_bounds(const Program& program, Budget& budget) {
  Box box{program.lower, program.upper};
  for (int pass = 0; pass < kPropagationPasses; ++pass) {
    budget.spend(std::int64_t{4} * program.A.entries());
    if (!propagate(program, box)) break;
  }
  return box;
}

}  // namespace dikin::exact
