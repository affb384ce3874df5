#pragma once

#include <array>
#include <string_view>

namespace dikin {

// One try at a problem. A solve makes a method's attempts in order, until one ends in a verdict.
struct Attempt {
  std::string_view name = "standard";
  // A method keeps a table of its own settings, with an entry for each number.
  int number = 0;
  bool presolve = true;

  // An earlier attempt has failed. So nothing rests on what it seemed to show, or on an optimum that the user
  // stated, and the classical methods add centring to the textbook's steps.
  bool is_retry() const { return number > 0; }
};

// Presolve is where rounding can change an answer, so the retries do without it.
inline constexpr std::array kUsualAttempts{Attempt{}, Attempt{"cautious", 1, false},
                                           Attempt{"far-reaching", 2, false}, Attempt{"patient", 3, false}};

// A method's settings for each of the usual attempts. The first are the fastest.
template <class Settings>
using ForEachAttempt = std::array<Settings, kUsualAttempts.size()>;

}  // namespace dikin
