#include "model/program.hpp"

#include "support/accurate_sum.hpp"

namespace dikin {

// The rounding error of each product and of each sum is carried along (Ogita, Rump and Oishi 2005).
Vector Program::accurate_gradient(const Vector& x) const {
  Vector result = c;
  for (int j = 0; j < Q.columns(); ++j) {
    double errors = 0;
    for (int p = Q.start[j]; p < Q.start[j + 1]; ++p) {
      const double a = Q.value[p], b = x[Q.index[p]];
      if (b == 0) continue;
      const double product = std::fma(a, b, 0.0);  // a compiler could fuse a * b into the sum that follows
      const auto [sum, error] = exact::two_sum(result[j], product);
      result[j] = sum;
      errors += error + std::fma(a, b, -product);
    }
    result[j] += errors;
  }
  return result;
}

double Program::objective(const Vector& x) const {
  // Plain arithmetic keeps 13 digits while the terms of xᵀQx are at most this multiple of the sum.
  constexpr double kLittleCancelling = 1e3;
  const double plain = cost(x);
  if (!is_quadratic()) return plain + offset;
  // No entry of a semidefinite matrix exceeds the geometric mean of its two diagonal entries.
  double terms = 0;
  const Vector diagonal = Q.diagonal();
  for (int j = 0; j < columns(); ++j) terms += std::abs(diagonal[j]) * x[j] * x[j] * Q.count(j);
  if (!std::isfinite(terms) || terms <= kLittleCancelling * std::abs(plain)) return plain + offset;
  return x.dot(c + accurate_gradient(x)) / 2 + offset;
}

}  // namespace dikin
