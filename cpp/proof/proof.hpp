// The tests behind every verdict. Each uses the data of the LP alone, and none depends on how the answer
// was found. docs/verdicts.md states them as formulas.
#pragma once

#include "model/solution.hpp"
#include "proof/sizes.hpp"

namespace dikin {

bool bounds_cross(const Program& program);

class Proof {
 public:
  explicit Proof(const Program& program);

  struct Sums {
    Vector value, size;  // each sum, and the sum of its terms' sizes
  };
  // A x, which two tests of one point can share.
  Sums row_sums(const Vector& x) const;

  // The largest relative violation of a row or a bound.
  double primal_error(const Vector& x) const;

  // The same without any allowance for terms that cancel, and with their rounding counted against it.
  // Far out along a ray, a point can pass primal_error() although no point is feasible. It cannot pass this.
  double doubt(const Vector& x) const { return doubt(row_sums(x)); }
  double doubt(const Sums& rows) const;

  // The point is optimal to `tol` if all three are at most `tol`.
  Residuals residuals(const Point& point) const { return residuals(point, row_sums(point.x)); }
  Residuals residuals(const Point& point, const Sums& rows) const;

  // CertificateTest::error() of one vector, without a time limit.
  double farkas_error(const Vector& y) const;
  double ray_error(const Vector& ray) const;

 private:
  static Sums column_sums(const SparseMatrix& A, const Vector& y);
  double primal_error(const Vector& x, const Sums& rows) const;

  const Program& program_;
  EntrySizes sizes_;
  double cost_unit_;
};

}  // namespace dikin
