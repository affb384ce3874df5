// Affine scaling can run close to a face of the boundary that the optimum is not on, and then makes very
// little progress. A step towards the centre of the current level set frees it (Barnes, Chopra and Jensen
// 1988).
#pragma once

#include "methods/classical/step_length.hpp"

namespace dikin::classical {

// The barrier's negative gradient in the scaled space. In the textbook it is 1. Here it fades out as a
// variable grows to `enough`, or those that nothing bounds, such as a split pair, would grow without end.
inline Vector barrier_push(const Vector& x, const Vector& enough) {
  return (1 - x.array() / enough.array()).max(0.0);
}

// The multiple of `descent` that, added to `centring`, leaves the objective as it is.
inline double levelling(const Vector& centring, const Vector& descent) {
  return -centring.dot(descent) / descent.squaredNorm();
}

// Chooses the steps that centre: none unless enabled, and never two in a row.
class CentringRule {
 public:
  explicit CentringRule(bool is_enabled) : is_enabled_(is_enabled) {}

  // Near a wrong face, some variable grows nearly as fast as the others shrink.
  bool is_due(const Vector& descent) {
    constexpr double kNearly = 0.3;
    const double shrinking = highest(-descent);
    was_due_ = is_enabled_ && !was_due_ && shrinking > 0 && highest(descent) > kNearly * shrinking;
    return was_due_;
  }

 private:
  bool is_enabled_, was_due_ = false;
};

}  // namespace dikin::classical
