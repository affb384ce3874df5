#pragma once

#include <cstdint>

namespace dikin::dissection {

// Spreads the bits of a number, so that near numbers give unrelated results.
inline std::uint64_t scrambled(std::uint64_t number) {
  constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
  for (int round = 0; round < 2; ++round) {
    number = (number + 1) * kGoldenRatio;
    number ^= number >> 32;
  }
  return number;
}

// A stream of numbers that is the same on every platform. Each task has its own, so threads change nothing.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(scrambled(seed)) {}

  int below(int count) { return static_cast<int>((scrambled(state_++) >> 32) * count >> 32); }

  // An independent stream for each value of `task`.
  Random branch(int task) const { return Random(state_ + scrambled(task)); }

 private:
  std::uint64_t state_;
};

}  // namespace dikin::dissection
