#pragma once

#include <algorithm>

#include "support/types.hpp"

namespace dikin::mehrotra {

// An iterate. Each finite bound has a slack s and a multiplier z. The lower bounds come first in both, with
// s = x − lower, and then the upper ones, with s = upper − x.
struct Variables {
  Vector x, y, s, z;
};

// How far to go along a direction: x and s by `primal`, y and z by `dual`.
struct Lengths {
  double primal = 0, dual = 0;

  Lengths capped() const { return {std::min(primal, 1.0), std::min(dual, 1.0)}; }
  double shorter() const { return std::min(primal, dual); }
  // Joins the limits of two pieces.
  void operator+=(Lengths part) { *this = {std::min(primal, part.primal), std::min(dual, part.dual)}; }
};

// The step at which a value reaches zero, if a full step takes this share of it.
inline double until_zero(double fall) { return fall > 0 ? 1 / fall : kInfinity; }

// The changes of s and z are kept as shares of their values, which is how nearly every formula needs them.
struct Direction {
  Vector x, y;
  Vector u, v;       // Δs / s and Δz / z
  Lengths max_step;  // the longest steps that keep s and z nonnegative
};

}  // namespace dikin::mehrotra
