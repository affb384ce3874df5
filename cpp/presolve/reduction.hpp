#pragma once

#include "presolve/scaling.hpp"
#include "support/context.hpp"

namespace dikin {

// The minimisation that a method works on, and the way back from it to the user's LP.
class Reduction {
 public:
  Reduction(const Lp& original, bool presolve, bool scale, Context& context);

  const Lp& lp() const { return lp_; }
  double objective_scale() const { return sense_ * scaling_.objective; }

  Point restore(const Point& point) const;
  Vector restore_farkas(const Vector& y) const;
  Vector restore_ray(const Vector& ray) const;

 private:
  Lp lp_;
  double sense_;
  Scaling scaling_;
};

}  // namespace dikin
