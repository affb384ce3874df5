#include "model/program.hpp"

#include "support/compensated.hpp"

namespace dikin {

Vector Program::accurate_gradient(const Vector& x) const {
  return CompensatedSums(c).add_transpose_times(Q, x).result();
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
