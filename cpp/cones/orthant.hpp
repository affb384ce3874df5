#pragma once

#include "cones/cone.hpp"

namespace dikin {

// Variables with bounds of their own. For x ≥ 0 with multipliers z, D is diag(x / z), and in affine scaling
// it is diag(x²).
class Orthant final : public Cone {
 public:
  // It refers to `d`, and so follows its changes.
  explicit Orthant(const Vector& d) : d_(d) {}

  void subtract_hessian_times(const Vector& x, Vector& result) const override {
    result -= x.cwiseQuotient(d_);
  }
  const Vector* diagonal() const override { return &d_; }

 private:
  const Vector& d_;
};

}  // namespace dikin
