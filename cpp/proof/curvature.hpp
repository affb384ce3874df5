// A convex objective lies above its tangent at any point, and not only at x. The tangent at x + d has the
// reduced costs z + Qd, and lies ½ dᵀQd below the objective at x (Dorn 1960). So for every d,
//
//   objective(x) − optimum ≤ ½ dᵀQd + (the gap that the reduced costs z + Qd leave at x).
//
// This matters where large terms cancel in z. Rounding x and y alone then leaves reduced costs that a tiny d
// removes.
#pragma once

#include <functional>

#include "model/program.hpp"
#include "support/context.hpp"

namespace dikin {

// The least such bound that a few Newton steps find. They stop once the bound is at most `enough`.
double gap_with_curvature(const Program& program, const Vector& x, const Vector& z,
                          const std::function<double(const Vector& z)>& gap_of, double enough,
                          Context& context);

}  // namespace dikin
