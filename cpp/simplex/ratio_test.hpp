// The primal values and the reduced costs are alike: numbers that must stay within limits while they move
// along a line. So one ratio test serves the pushes and the simplex steps of both.
#pragma once

#include "simplex/computational_form.hpp"

namespace dikin::simplex {

struct Limited {
  double value = 0, lower = 0, upper = 0;

  double distance(double direction) const { return direction > 0 ? upper - value : value - lower; }
  double limit(double direction) const { return direction > 0 ? upper : lower; }
  double violation() const { return std::max(lower - value, value - upper); }
  bool is_inside() const { return lower < value && value < upper; }
  bool is_free() const { return lower == -kInfinity && upper == kInfinity; }
  void clamp() { value = std::min(std::max(value, lower), upper); }
};

// What ends a move: the variable that reaches its limit, if any does, and its rate in the line.
struct Block {
  int index = -1;
  double step = 0, rate = 0;

  explicit operator bool() const { return index >= 0; }
};

// Slower rates make poor pivots, and are let past their limits.
inline constexpr double kSafePivot = 1e-7;
// Below this a rate may be nothing but rounding.
inline constexpr double kLeastPivot = 1e-11;

struct Side {
  std::vector<Limited> items;
  double tolerance = 0;  // how far past its limit a value may be
  double slack = 0;      // how far a ratio test lets it pass, to get a better pivot

  Limited& operator[](int k) { return items[k]; }
  const Limited& operator[](int k) const { return items[k]; }

  int violations() const {
    return static_cast<int>(
        std::ranges::count_if(items, [&](const Limited& item) { return item.violation() > tolerance; }));
  }
  bool is_violated() const { return violations() > 0; }
  // Brings every value within its limits, which shifts the LP's data.
  void shift() {
    for (Limited& item : items) item.clamp();
  }

  void move(const Line& line, double step) {
    if (step == 0) return;
    for (const auto [k, rate] : line) items[k].value += step * rate;
  }

  // The longest step along ±line that takes no value further than `excess` past its limit.
  double reach(const Line& line, double direction, double longest, double excess, double least_rate) const {
    for (const auto [k, rate] : line) {
      const double speed = std::abs(rate), gap = items[k].distance(direction * rate) + excess;
      if (gap < longest * speed && speed > least_rate) longest = std::max(gap, 0.0) / speed;
    }
    return longest;
  }

  // Harris's ratio test (1973): of the variables that block within the slack, take the fastest.
  Block first_block(const Line& line, double direction, double longest,
                    double least_rate = kSafePivot) const {
    Block block{.step = longest};
    const double bound = reach(line, direction, longest, slack, least_rate);
    if (bound >= longest) return block;
    double fastest = least_rate;
    for (const auto [k, rate] : line) {
      const double speed = std::abs(rate);
      if (speed <= fastest) continue;
      const double step = std::max(items[k].distance(direction * rate), 0.0) / speed;
      if (step > bound) continue;
      block = {k, step, rate};
      fastest = speed;
    }
    return block;
  }
};

}  // namespace dikin::simplex
