// A convex objective lies above its tangent at any point, and not only at x. The tangent at x + d has the
// reduced costs z + Qd, and lies ½ dᵀQd below the objective at x (Dorn 1960). So for every d,
//
//   objective(x) − optimum ≤ ½ dᵀQd + (the gap that the reduced costs z + Qd leave at x).
//
// This matters where the terms of Qx cancel. Rounding x alone then leaves reduced costs that a d far below
// the last digit of x removes.
#pragma once

#include <functional>

#include "model/program.hpp"

namespace dikin {

// The least such bound that a few steps of conjugate gradients find, starting from d = 0.
double gap_with_curvature(const Program& program, const Vector& x, Vector z,
                          const std::function<double(const Vector& z)>& gap_of);

}  // namespace dikin
