// Sums of products by error-free transformations (Ogita, Rump and Oishi 2005), with a rigorous error bound.
#pragma once

#include <array>
#include <cmath>
#include <limits>
#include <tuple>
#include <utility>

namespace dikin::exact {

inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
// Below this a product may lose digits to underflow. It also bounds what is lost.
inline constexpr double kUnderflow = 1e-290;
// Covers the rounding in a sum of up to 2³¹ terms that are not negative.
inline constexpr double kRoundUp = 1 + 1e-6;

// Holds a number: it is within `radius` of `middle`. After an overflow both tests are true.
struct Ball {
  double middle = 0, radius = 0;

  bool may_be_positive() const { return !(middle <= -radius); }
  bool may_be_negative() const { return !(middle >= radius); }
};

// The rounded sum, and exactly what the rounding took away (Knuth).
inline std::pair<double, double> two_sum(double a, double b) {
  const double sum = a + b, part = sum - a;
  return {sum, (a - (sum - part)) + (b - part)};
}

class AccurateSum {
 public:
  void add(double term) {
    for (double& level : levels_) {
      if (term == 0) return;
      std::tie(level, term) = two_sum(level, term);
    }
    lost_ += std::abs(term);
  }

  void add_product(double a, double b) {
    if (a == 0 || b == 0) return;
    const double product = std::fma(a, b, 0.0);  // a compiler could fuse a * b into the sum that follows
    if (std::abs(product) < kUnderflow) return widen(2 * kUnderflow);
    add(product);
    add(std::fma(a, b, -product));
  }

  void widen(double radius) { lost_ += radius; }

  // The radius is zero if the sum is a double and nothing was lost.
  Ball result() const {
    std::array parts = levels_;
    for (int pass = 1; pass < kLevels; ++pass) {
      for (int k = kLevels - 1; k > 0; --k)
        std::tie(parts[k - 1], parts[k]) = two_sum(parts[k - 1], parts[k]);
    }
    double radius = lost_;
    for (int k = 1; k < kLevels; ++k) radius += std::abs(parts[k]);
    return {parts[0], radius * kRoundUp};
  }

 private:
  static constexpr int kLevels = 4;  // each takes the rounding errors of the one before
  std::array<double, kLevels> levels_{};
  double lost_ = 0;
};

}  // namespace dikin::exact
