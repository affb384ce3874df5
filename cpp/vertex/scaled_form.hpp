#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "model/lp.hpp"

namespace dikin::vertex {

// An LP as min cost·v over [A −I]v = 0 and bounds, where v is the columns and then the rows' activities.
// Variable k of the LP is unit[k]·v[k]. The units are powers of two, so nothing is rounded.
struct ScaledForm {
  SparseMatrix A;
  Vector cost, unit;

  explicit ScaledForm(const Lp& lp) : cost(Vector::Zero(lp.columns() + lp.rows())), unit(cost.size()) {
    const int m = lp.rows(), n = lp.columns();
    const Vector row_factor = row_factors(lp.A);
    A.rows = m;
    A.reserve(n + m, lp.A.entries() + m);
    A.start = lp.A.start;
    A.index = lp.A.index;
    A.value = lp.A.value;
    for (int j = 0; j < n; ++j) {
      double size = 0;
      for (int p = A.start[j]; p < A.start[j + 1]; ++p) {
        size = std::max(size, std::abs(A.value[p] *= row_factor[A.index[p]]));
      }
      const double factor = unit[j] = 1 / power_of_two(size);
      for (int p = A.start[j]; p < A.start[j + 1]; ++p) A.value[p] *= factor;
      cost[j] = lp.sense() * lp.c[j] * factor;
    }
    for (int i = 0; i < m; ++i) {
      unit[n + i] = 1 / row_factor[i];
      A.push(i, -1);
      A.end_column();
    }
  }

 private:
  // The largest power of two up to `size`, or 1 where that would not be a usable factor.
  static double power_of_two(double size) {
    constexpr std::uint64_t kExponentBits = 0x7ff0'0000'0000'0000;
    constexpr double kExtreme = 1e150;
    if (!(size > 1 / kExtreme && size < kExtreme)) return 1;
    return std::bit_cast<double>(std::bit_cast<std::uint64_t>(size) & kExponentBits);
  }

  struct Spread {
    double least = kInfinity, most = 0;
    void add(double size) {
      least = std::min(least, size);
      most = std::max(most, size);
    }
    double centring() const { return most > 0 ? 1 / std::sqrt(least * most) : 1.0; }
  };

  // Centres the rows' entries on 1, then the columns', then the rows' again.
  static Vector row_factors(const SparseMatrix& A) {
    std::vector<Spread> plain(A.rows), balanced(A.rows);
    for (int p = 0; p < A.entries(); ++p) plain[A.index[p]].add(std::abs(A.value[p]));
    Vector factors(A.rows);
    for (int i = 0; i < A.rows; ++i) factors[i] = plain[i].centring();
    for (int j = 0; j < A.columns(); ++j) {
      Spread column;
      for (int p = A.start[j]; p < A.start[j + 1]; ++p)
        column.add(std::abs(A.value[p]) * factors[A.index[p]]);
      const double factor = column.centring();
      for (int p = A.start[j]; p < A.start[j + 1]; ++p)
        balanced[A.index[p]].add(std::abs(A.value[p]) * factor);
    }
    for (int i = 0; i < A.rows; ++i) factors[i] = power_of_two(balanced[i].centring());
    return factors;
  }
};

}  // namespace dikin::vertex
