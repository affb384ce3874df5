#pragma once

#include "support/types.hpp"

namespace dikin {

// The cone that the variables lie in, as it is scaled at one iterate. A product of cones is a cone too. The
// Newton system sees it through the Hessian of its barrier, which is written D⁻¹.
class Cone {
 public:
  virtual ~Cone() = default;

  // Subtracts D⁻¹x from `result`.
  virtual void subtract_hessian_times(const Vector& x, Vector& result) const = 0;

  // D, if it is diagonal. That is the fast case, and so far the only one that the back ends can factor.
  virtual const Vector* diagonal() const { return nullptr; }
};

}  // namespace dikin
