#pragma once

#include <array>
#include <cstdint>

#include "support/types.hpp"

namespace dikin::dissection {

enum Side : std::uint8_t { kLeft, kRight, kMiddle };

// Splits a graph's nodes in three, so that no edge joins the left to the right.
struct Separator {
  // Lower is better. It is the weight of the middle, with a penalty for sides that are small or unequal. The
  // graphs of LPs often have much smaller separators away from their centre, so balance is no hard limit.
  double cost() const {
    constexpr double kPenalty = 0.5;
    if (weight[kLeft] == 0 || weight[kRight] == 0) return kInfinity;
    const double left = weight[kLeft], right = weight[kRight], total = left + right + weight[kMiddle];
    return weight[kMiddle] * (1 - kPenalty + kPenalty * total * total / (4 * left * right));
  }

  std::vector<Side> side;
  std::array<int, 3> weight{};
};

}  // namespace dikin::dissection
