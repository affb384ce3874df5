#pragma once

#include <cstdint>

#include "support/watch.hpp"

namespace dikin::exact {

struct OverBudget : std::exception {
  const char* what() const noexcept override { return "the proof needs too much work"; }
};

// The work that a proof may still do, in entries touched. It is counted, so an answer never depends on the
// clock.
struct Budget {
  Watch& watch;
  std::int64_t left;

  void spend(std::int64_t work) {
    watch.tick(work);
    left -= work;
    if (left < 0) throw OverBudget();
  }
};

}  // namespace dikin::exact
