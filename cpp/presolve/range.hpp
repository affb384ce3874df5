#pragma once

#include <bit>
#include <cmath>
#include <cstdint>

#include "model/solution.hpp"

namespace dikin::presolve {

// Two numbers that differ by this share of their size are taken to differ by rounding alone.
inline constexpr double kRounding = 1e-14;

// a + b, or exactly zero where they cancel to rounding.
inline double clean_sum(double a, double b, double rounding = kRounding) {
  return std::abs(a + b) < rounding * std::abs(b) ? 0 : a + b;
}

// The value, or else zero, without a branch.
inline double only_if(bool is_kept, double value) {
  return std::bit_cast<double>(std::bit_cast<std::int64_t>(value) & -static_cast<std::int64_t>(is_kept));
}

// The bound on which a multiplier of this sign may rest.
inline Place side_of(double multiplier) { return multiplier < 0 ? Place::upper : Place::lower; }

// The place of `factor` times a variable that is at `place`.
inline Place times(Place place, double factor) {
  if (factor > 0) return place;
  return place == Place::lower ? Place::upper : place == Place::upper ? Place::lower : place;
}

struct Range {
  double lower, upper;

  bool is_point() const { return lower == upper; }
  bool is_free() const { return lower == -kInfinity && upper == kInfinity; }
  double nearest(double value) const { return std::min(std::max(value, lower), upper); }
  // The ends in the order that multiplying by this factor gives them. It has no branch, since the signs of a
  // matrix's entries are hard to predict.
  Range ordered_for(double factor) const {
    const double ends[] = {upper, lower, upper};
    const double* first = ends + (factor > 0);
    return {first[0], first[1]};
  }
  Range times(double factor) const {
    const auto [first, second] = ordered_for(factor);
    return {first * factor, second * factor};
  }
  Range over(double factor) const {
    const auto [first, second] = ordered_for(factor);
    return {first / factor, second / factor};
  }
  Range plus(double shift) const { return {lower + shift, upper + shift}; }

  // The part that lies in `other`, or the nearest end if there is none. A sliver of rounding becomes a point.
  Range narrowed_to(Range other) const {
    const double low = nearest(other.lower), high = nearest(other.upper);
    return {low, high - low < kRounding * std::abs(low) ? low : high};
  }

  // The value of a nonbasic variable.
  double at(Place place) const { return place == Place::lower ? lower : place == Place::upper ? upper : 0; }
  // The nonbasic place that is nearest to zero.
  Place rest() const {
    return is_free() ? Place::free : std::abs(lower) <= std::abs(upper) ? Place::lower : Place::upper;
  }
  // The place of a nonbasic variable that has this value and this multiplier.
  Place place_of(double value, double multiplier) const {
    return is_point() ? side_of(multiplier) : value == lower ? Place::lower : Place::upper;
  }
};

// Which of a variable's bounds a rule has replaced by tighter ones.
struct Sides {
  bool lower, upper;

  bool has(Place place) const { return place == Place::lower ? lower : place == Place::upper && upper; }
};

// The places of two variables whose sum is at `place`, and has this value. If it is basic, one of them is.
inline std::pair<Place, Place> split(Place place, double sum, Range first, Range second) {
  if (place == Place::free) return {first.rest(), second.rest()};
  if (place != Place::basic) return {place, place};
  const double wanted = sum - second.at(second.rest());
  if (wanted < first.lower) return {Place::lower, Place::basic};
  if (wanted > first.upper) return {Place::upper, Place::basic};
  return {Place::basic, second.rest()};
}

}  // namespace dikin::presolve
