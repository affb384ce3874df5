#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "support/context.hpp"

namespace dikin {

// Takes the predicted work of one iteration: assembly, the factor and a few solves. The unit is about a
// nanosecond of one core, but the work is counted, so neither the clock nor the threads change it. The first
// call comes before any expensive ordering or allocation, and later ones bring better predictions. It may
// throw, to abandon the estimate. It may also be empty.
using Forecast = std::function<void(double iteration_work)>;

// What a method or a linear solver will cost, before the memory for it is taken.
template <class Made>
struct Estimate {
  double iteration_work = 0;
  std::optional<OutOfMemory> does_not_fit{};
  std::function<std::unique_ptr<Made>()> construct{};  // to be called once, and only if it fits

  // For a caller that has no other choice.
  std::unique_ptr<Made> construct_or_throw() const {
    if (does_not_fit) throw OutOfMemory(*does_not_fit);
    return construct();
  }
};

}  // namespace dikin
