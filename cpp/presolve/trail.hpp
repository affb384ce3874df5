#pragma once

#include <cmath>
#include <memory>
#include <memory_resource>

#include "presolve/lists.hpp"

namespace dikin::presolve {

// Two numbers that differ by this share of their size are taken to differ by rounding alone.
inline constexpr double kRounding = 1e-14;

struct Range {
  double lower, upper;

  bool is_point() const { return lower == upper; }
  double nearest(double value) const { return std::min(std::max(value, lower), upper); }
  Range times(double factor) const {
    return factor > 0 ? Range{lower * factor, upper * factor} : Range{upper * factor, lower * factor};
  }
  Range over(double factor) const {
    return factor > 0 ? Range{lower / factor, upper / factor} : Range{upper / factor, lower / factor};
  }
  Range plus(double shift) const { return {lower + shift, upper + shift}; }

  // The part that lies in `other`, or the nearest end if there is none. A sliver of rounding becomes a point.
  Range narrowed_to(Range other) const {
    const double low = nearest(other.lower), high = nearest(other.upper);
    return {low, high - low < kRounding * std::abs(low) ? low : high};
  }
};

// An answer on its way back through the rules, in the original numbering, with z = c − Aᵀy.
//
// A ray is a point of the LP whose finite bounds are all zero, and a Farkas vector is a dual point of the LP
// whose costs are all zero. So a rule that reads its data through bound() and cost() undoes all three.
struct Answer {
  Vector x, y, z;
  bool is_certificate;

  double cost(double c) const { return is_certificate ? 0 : c; }
  double bound(double b) const { return is_certificate && std::isfinite(b) ? 0 : b; }
  Range bounds(Range range) const { return {bound(range.lower), bound(range.upper)}; }

  static double dot(Entries entries, const Vector& values) {
    double sum = 0;
    for (const Entry& entry : entries) sum += entry.value * values[entry.index];
    return sum;
  }

  void add_to_dual(int i, Entries row, double change) {
    y[i] += change;
    for (const Entry& entry : row) z[entry.index] -= entry.value * change;
  }
};

// What the rules did, in order. A step is any plain struct with an undo(Answer&).
class Trail {
 public:
  template <class Step>
  void push(const Step& step) {
    const Step* stored = new (memory_.allocate(sizeof(Step), alignof(Step))) Step(step);
    steps_.emplace_back(
        stored, [](const void* self, Answer& answer) { static_cast<const Step*>(self)->undo(answer); });
  }

  // A copy that lasts as long as the trail.
  Entries keep(Entries entries) {
    if (entries.empty()) return {};
    auto* copy = static_cast<Entry*>(memory_.allocate(entries.size_bytes(), alignof(Entry)));
    std::uninitialized_copy(entries.begin(), entries.end(), copy);
    return {copy, entries.size()};
  }

  void undo(Answer& answer) const {
    for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) step->second(step->first, answer);
  }

 private:
  std::pmr::monotonic_buffer_resource memory_;
  std::vector<std::pair<const void*, void (*)(const void*, Answer&)>> steps_;
};

}  // namespace dikin::presolve
