#pragma once

#include "support/context.hpp"

namespace dikin {

// Adds up the large arrays of one factorisation. Each is claimed before it is allocated, so a factor that
// does not fit ends in an OutOfMemory that says so, and not in swapping or a killed process.
class MemoryBudget {
 public:
  explicit MemoryBudget(const Context& context) : context_(context) {}

  // Whether so many bytes would fit beside those claimed. require() throws if not.
  bool fits(double bytes);
  void require(double bytes);

  template <class Item, class Count>
  void claim(Count count) {
    const double bytes = static_cast<double>(count) * sizeof(Item);
    require(bytes);
    claimed_ += bytes;
  }

 private:
  const Context& context_;
  double claimed_ = 0, free_ = kNotANumber;
};

// Throws OutOfMemory if a factor has more entries than its 32-bit slots can address.
void require_addressable(double entries);

}  // namespace dikin
