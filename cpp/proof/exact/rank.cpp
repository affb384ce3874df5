// A power of two turns each column into integers. If the rank is at most r modulo a prime, that prime divides
// every minor of order r + 1. Once the product of such primes passes Hadamard's bound, those minors are zero.
#include "proof/exact/rank.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>
#include <queue>

namespace dikin::exact {
namespace {

using Residue = std::uint64_t;

// The primes lie between 2³⁰ and 2³¹. There are 50 million, far more than a budget allows.
constexpr int kPrimeBits = 30;
// A product modulo a prime, against an entry touched in floating point.
constexpr std::int64_t kModularCost = 4;

Residue power(Residue base, Residue exponent, Residue modulus) {
  Residue result = 1;
  for (; exponent > 0; exponent /= 2, base = base * base % modulus) {
    if (exponent % 2 == 1) result = result * base % modulus;
  }
  return result;
}

// Miller and Rabin's test, which these bases make certain for odd numbers below 2³² (Jaeschke 1993).
bool is_prime(Residue n) {
  const int twos = std::countr_zero(n - 1);
  return std::ranges::all_of(std::array<Residue, 3>{2, 7, 61}, [&](Residue base) {
    Residue x = power(base, (n - 1) >> twos, n);
    if (x == 1) return true;
    for (int k = 1; k < twos && x != n - 1; ++k) x = x * x % n;
    return x == n - 1;
  });
}

struct Integer {
  std::int64_t odd;  // times 2^shift
  int shift;
};

Integer split(double value) {
  constexpr int kDigits = std::numeric_limits<double>::digits;
  int exponent = 0;
  const auto mantissa = static_cast<std::int64_t>(std::ldexp(std::frexp(value, &exponent), kDigits));
  const int zeros = std::countr_zero(static_cast<std::uint64_t>(mantissa));
  return {mantissa >> zeros, exponent - kDigits + zeros};
}

class IntegerMatrix {
 public:
  explicit IntegerMatrix(const SparseMatrix& matrix)
      : pattern_(matrix), order_(matrix.columns()), row_count_(matrix.rows), bits_(matrix.columns()) {
    for (const double value : matrix.value) entries_.push_back(split(value));
    for (const int i : matrix.index) ++row_count_[i];
    for (int j = 0; j < matrix.columns(); ++j) {
      const std::span column(entries_.data() + matrix.start[j], matrix.count(j));
      if (column.empty()) continue;
      const int least = std::ranges::min(column, {}, &Integer::shift).shift;
      for (Integer& entry : column) {
        entry.shift -= least;
        bits_[j] = std::max(bits_[j], std::log2(std::abs(static_cast<double>(entry.odd))) + entry.shift);
      }
      bits_[j] += std::log2(matrix.count(j)) / 2;
    }
    std::ranges::sort(bits_, std::greater());
    std::iota(order_.begin(), order_.end(), 0);
    std::ranges::stable_sort(order_, {}, [&](int j) { return matrix.count(j); });
  }

  // Above log₂ of the size of any minor of this order.
  double minor_bits(int order) const { return std::accumulate(bits_.begin(), bits_.begin() + order, 1.0); }

  // Left-looking elimination: short columns first, each with its pivot in its shortest row.
  int rank_modulo(Residue prime, Budget& budget) const {
    struct Pivot {
      int row;
      std::vector<std::pair<int, Residue>> rest;  // divided by minus the pivot
    };
    std::vector<Pivot> pivots;
    Indices pivot_of_row(pattern_.rows, -1), open;
    std::vector<Residue> work(pattern_.rows);
    std::priority_queue<int, Indices, std::greater<>> due;
    const auto add = [&](int i, Residue term) {
      if (work[i] == 0) pivot_of_row[i] < 0 ? open.push_back(i) : due.push(pivot_of_row[i]);
      work[i] = (work[i] + term) % prime;
    };
    for (const int j : order_) {
      for (int p = pattern_.start[j]; p < pattern_.start[j + 1]; ++p)
        add(pattern_.index[p], residue(entries_[p], prime));
      budget.spend(kModularCost * (kPrimeBits + 8 * std::int64_t{pattern_.count(j)}));
      while (!due.empty()) {
        const Pivot& pivot = pivots[due.top()];
        due.pop();
        const Residue multiple = std::exchange(work[pivot.row], 0);
        if (multiple == 0) continue;
        for (const auto& [i, entry] : pivot.rest) add(i, multiple * entry);
        budget.spend(kModularCost * (1 + length(pivot.rest)));
      }
      std::erase_if(open, [&](int i) { return work[i] == 0; });
      if (open.empty()) continue;
      Pivot pivot{std::ranges::min(open, {}, [&](int i) { return row_count_[i]; }), {}};
      const Residue inverse = prime - power(std::exchange(work[pivot.row], 0), prime - 2, prime);
      for (const int i : std::exchange(open, {})) {
        if (work[i] != 0) pivot.rest.emplace_back(i, std::exchange(work[i], 0) * inverse % prime);
      }
      pivot_of_row[pivot.row] = length(pivots);
      pivots.push_back(std::move(pivot));
    }
    return length(pivots);
  }

 private:
  static Residue residue(Integer entry, Residue prime) {
    const Residue size = std::abs(entry.odd) % prime * power(2, entry.shift, prime) % prime;
    return entry.odd > 0 ? size : prime - size;
  }

  const Pattern& pattern_;
  std::vector<Integer> entries_;
  Indices order_, row_count_;
  std::vector<double> bits_;  // log₂ of a bound on each column's length, longest first
};

}  // namespace

bool has_rank_at_most(const SparseMatrix& matrix, int rank, Budget& budget) {
  if (std::min(matrix.rows, matrix.columns()) <= rank) return true;
  const IntegerMatrix integers(matrix);
  Residue prime = (Residue{2} << kPrimeBits) + 1;
  for (auto left = static_cast<std::int64_t>(integers.minor_bits(rank + 1)); left >= 0; left -= kPrimeBits) {
    prime -= 2;
    while (!is_prime(prime)) prime -= 2;
    const std::int64_t before = budget.left;
    if (integers.rank_modulo(prime, budget) > rank) return false;
    if ((before - budget.left) * (left / kPrimeBits) > budget.left) throw OverBudget();
  }
  return true;
}

}  // namespace dikin::exact
