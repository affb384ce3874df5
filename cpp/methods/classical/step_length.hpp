// Step lengths in the space where the current point is all ones, so that a step leads to 1 + length·d.
#pragma once

#include <algorithm>

#include "support/types.hpp"

namespace dikin::classical {

// The largest entry, or 0 if none is positive.
inline double highest(const Vector& v) { return v.size() == 0 ? 0.0 : std::max(v.maxCoeff(), 0.0); }

// The length at which a variable reaches zero; infinite if none ever does.
inline double max_step(const Vector& d) {
  const double fastest = highest(-d);
  return fastest > 0 ? 1 / fastest : kInfinity;
}

// The derivative of −Σ log(1 + length·dⱼ).
inline double barrier_slope(const Vector& d, double length) {
  return -(d.array() / (1 + length * d.array())).sum();
}

// The minimiser on (0, longest] of a unimodal function, found by bisection on its slope.
template <class Slope>
double line_search(const Slope& slope, double longest) {
  constexpr double kPrecision = 0.01;  // a more exact minimiser saves no iterations
  constexpr int kMostHalvings = 60;
  if (slope(longest) <= 0) return longest;
  double low = 0, high = longest;
  for (int k = 0; k < kMostHalvings && high - low > kPrecision * high; ++k) {
    const double middle = (low + high) / 2;
    (slope(middle) <= 0 ? low : high) = middle;
  }
  return low;
}

// The best length along Newton's direction d for a linear function plus the barrier. The slope at 0 is −‖d‖²,
// which gives the linear part without its cancellation.
inline double newton_length(const Vector& d) {
  constexpr double kFraction = 0.9;    // of the way to the boundary, at most
  constexpr double kMostGrowth = 100;  // of any variable in one step, since along a ray no length is best
  const double linear_slope = d.sum() - d.squaredNorm();
  return line_search([&](double length) { return linear_slope + barrier_slope(d, length); },
                     std::min(kFraction * max_step(d), kMostGrowth / std::max(largest(d), 1e-3)));
}

}  // namespace dikin::classical
