#include "simplex/bound_flipping.hpp"

namespace dikin::simplex {
namespace {

// A shorter step is taken if the long one's pivot is below this share of one that it passes.
constexpr double kAcceptablePivot = 0.1;

}  // namespace

Block BoundFlipping::run(const Side& primal, const Side& dual, const Line& row, double direction,
                         double slope, double least_rate) {
  flips_.clear();
  Breakpoint* const begin = breakpoints_.open(row.size());
  Breakpoint* end = begin;
  // No step passes a variable that would turn the slope by itself.
  double longest = std::numeric_limits<double>::max();
  for (const auto [k, rate] : row) {
    const Limited& z = dual[k];
    const double signed_rate = direction * rate, speed = std::abs(rate);
    const double limits[] = {z.lower, z.upper};
    const double gap = (limits[signed_rate > 0] - z.value) * std::copysign(1.0, signed_rate);
    if (!(gap < longest * speed) || speed <= least_rate) continue;
    const double drop = speed * primal[k].distance(-signed_rate), step = std::max(gap, 0.0) / speed;
    if (drop >= slope) longest = std::min(longest, step + dual.slack / speed);
    *end++ = {k, rate, step, drop};
  }
  count_ = static_cast<int>(end - begin);
  end = std::remove_if(begin, end, [&](const Breakpoint& point) { return point.step > longest; });
  if (end == begin) return {};

  // Breakpoints leave a heap in order, and gather behind it.
  const auto later = [](const Breakpoint& a, const Breakpoint& b) { return a.step > b.step; };
  const auto slower = [](const Breakpoint& a, const Breakpoint& b) {
    return std::abs(a.rate) < std::abs(b.rate);
  };
  Breakpoint* passed = end;
  if (std::any_of(begin, end, [&](const Breakpoint& point) { return point.drop < slope; })) {
    std::make_heap(begin, end, later);
    for (; passed > begin && begin->drop < slope; --passed) {
      slope -= begin->drop;
      std::pop_heap(begin, passed, later);
    }
    if (passed == begin) {
      if (slope > primal.tolerance) return {};
      ++passed;
    }
    // A flip among ties gains nothing, and would only throw other variables out of their bounds.
    const double last = begin->step;
    while (passed < end && (last - passed->step) * std::abs(passed->rate) <= dual.slack) ++passed;
  }
  longest = kInfinity;
  for (const Breakpoint* point = begin; point < passed; ++point)
    longest = std::min(longest, point->step + dual.slack / std::abs(point->rate));
  const Breakpoint* chosen = nullptr;
  for (const Breakpoint* point = begin; point < passed; ++point) {
    if (point->step <= longest && (chosen == nullptr || slower(*chosen, *point))) chosen = point;
  }
  if (passed < end) {
    const double wanted =
        kAcceptablePivot * std::min(std::abs(std::max_element(passed, end, slower)->rate), 1.0);
    while (std::abs(chosen->rate) < wanted) chosen = passed++;
  }
  for (; passed < end; ++passed)
    flips_.push_back({passed->index, primal[passed->index].limit(-direction * passed->rate)});
  return {chosen->index, chosen->step, chosen->rate};
}

}  // namespace dikin::simplex
