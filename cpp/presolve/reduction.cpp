#include "presolve/reduction.hpp"

namespace dikin {

Reduction::Reduction(const Lp& original, bool, bool scale, Context& context)
    : lp_(original), sense_(original.sense()) {
  const PhaseTimer timer(context, Phase::presolve);
  lp_.c *= sense_;
  lp_.offset *= sense_;
  lp_.maximize = false;
  scaling_ = scale ? Scaling::choose(lp_, context.watch) : Scaling::none(lp_);
  scaling_.apply(lp_);
}

Point Reduction::restore(const Point& point) const {
  return {restore_ray(point.x), restore_farkas(point.y) / objective_scale()};
}

Vector Reduction::restore_farkas(const Vector& y) const { return y.cwiseProduct(scaling_.row); }

Vector Reduction::restore_ray(const Vector& ray) const { return ray.cwiseProduct(scaling_.column); }

}  // namespace dikin
