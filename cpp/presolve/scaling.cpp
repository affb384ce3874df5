#include "presolve/scaling.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include "support/tune.hpp"

namespace dikin {
namespace {

// Exponents stay within this, so that no product of scales overflows.
constexpr float kLargestExponent = 200;
// An entry this many bits below its row's largest is a leftover such as cos(π/2). It stays, but sets no scale.
constexpr float kNoiseBits = 44;
constexpr float kNoEntry = 1e9;

// log₂|value| to within 0.05, read from its bits.
float rough_log(double value) {
  constexpr float kBias = 1023 - 0.045F;
  return static_cast<float>(static_cast<int>(std::bit_cast<std::uint64_t>(std::abs(value)) >> 42)) / 1024 -
         kBias;
}

double power_of_two(float exponent) {
  const auto biased = static_cast<std::uint64_t>(
      static_cast<int>(std::clamp(exponent, -kLargestExponent, kLargestExponent) + 1023.5F));
  return std::bit_cast<double>(biased << 52);
}

// The typical size of some numbers, leaving out zero and infinity.
class Sizes {
 public:
  void add(double value, float shift) {
    if (value == 0 || std::isinf(value)) return;
    ++counts_[static_cast<int>(std::clamp(rough_log(value) + shift, -kLargestExponent, kLargestExponent) + kLargestExponent + 0.5F)];
  }

  // The mean logarithm. Sizes above a wide gap are left out, if they are also huge: they stand for infinity.
  float mean() const {
    double sum = 0, count = 0;
    for (int k = 0, last = 0; k < length(counts_); ++k) {
      if (counts_[k] == 0) continue;
      if (count > 0 && k - last > TUNE(gapbits, 12) && k - kLargestExponent > TUNE(hugebits, 16) && last - kLargestExponent > -24) break;
      sum += static_cast<double>(counts_[k]) * (k - kLargestExponent);
      count += counts_[k];
      last = k;
    }
    return count == 0 ? 0 : static_cast<float>(sum / count);
  }

 private:
  std::array<int, 2 * static_cast<int>(kLargestExponent) + 1> counts_{};
};

}  // namespace

Scaling Scaling::none(const Lp& lp) { return {Vector::Ones(lp.rows()), Vector::Ones(lp.columns())}; }

// Alternating means of the logarithms approach the least-squares scaling of Curtis and Reid (1972).
Scaling Scaling::choose(const Lp& lp, Watch& watch) {
  const SparseMatrix& A = lp.A;
  const int m = lp.rows(), n = lp.columns();
  std::vector<float> logs(A.entries()), row(m, 0), column(n, 0), row_sum(m, 0), row_count(m, 0);
  std::vector<float> row_top(m, -kNoEntry);
  for (int p = 0; p < A.entries(); ++p) row_top[A.index[p]] = std::max(row_top[A.index[p]], logs[p] = rough_log(A.value[p]));
  for (int p = 0; p < A.entries(); ++p) {
    const int i = A.index[p];
    if (logs[p] < row_top[i] - kNoiseBits) logs[p] = row_top[i] - kNoiseBits / 2;
    row_sum[i] += logs[p];
    ++row_count[i];
  }
  for (int pass = 0; pass < TUNE(passes, 3); ++pass) {
    watch.tick(A.entries());
    for (int i = 0; i < m; ++i) row[i] = -std::exchange(row_sum[i], 0) / std::max(row_count[i], 1.0F);
    for (int j = 0; j < n; ++j) {
      float sum = 0;
      for (int p = A.start[j]; p < A.start[j + 1]; ++p) sum += logs[p] + row[A.index[p]];
      column[j] = -sum / static_cast<float>(std::max(A.count(j), 1));
      for (int p = A.start[j]; p < A.start[j + 1]; ++p) row_sum[A.index[p]] += logs[p] + column[j];
    }
  }
  std::fill(row_top.begin(), row_top.end(), -kNoEntry);
  for (int j = 0; j < n; ++j) {
    for (int p = A.start[j]; p < A.start[j + 1]; ++p) row_top[A.index[p]] = std::max(row_top[A.index[p]], logs[p] + column[j]);
  }
  for (int i = 0; i < m; ++i) row[i] = row_count[i] > 0 ? -row_top[i] : 0;
  for (int j = 0; j < n; ++j) {
    float top = A.count(j) > 0 ? -kNoEntry : 0;
    for (int p = A.start[j]; p < A.start[j + 1]; ++p) top = std::max(top, logs[p] + row[A.index[p]]);
    column[j] = -top;
  }

  Sizes bounds, costs;
  for (int i = 0; i < m; ++i) bounds.add(std::min(std::abs(lp.row_lower[i]), std::abs(lp.row_upper[i])), row[i]);
  for (int j = 0; j < n; ++j) {
    bounds.add(lp.lower[j], -column[j]);
    bounds.add(lp.upper[j], -column[j]);
    costs.add(lp.c[j], column[j]);
  }
  const float size = bounds.mean();
  Scaling scaling{Vector(m), Vector(n), power_of_two(-costs.mean() - size)};
  for (int i = 0; i < m; ++i) scaling.row[i] = power_of_two(row[i] - std::round(size));
  for (int j = 0; j < n; ++j) scaling.column[j] = power_of_two(column[j] + std::round(size));
  return scaling;
}

void Scaling::apply(Lp& lp) const {
  SparseMatrix& A = lp.A;
  for (int j = 0; j < A.columns(); ++j) {
    for (int p = A.start[j]; p < A.start[j + 1]; ++p) A.value[p] *= row[A.index[p]] * column[j];
  }
  lp.c.array() *= objective * column.array();
  lp.offset *= objective;
  lp.lower.array() /= column.array();
  lp.upper.array() /= column.array();
  lp.row_lower.array() *= row.array();
  lp.row_upper.array() *= row.array();
}

}  // namespace dikin
