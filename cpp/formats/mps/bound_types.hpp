#pragma once

#include <cmath>
#include <optional>

#include "formats/words.hpp"
#include "support/types.hpp"

namespace dikin::formats {

// What a type of bound does to each side: nothing, or set it to the line's number or to a constant.
struct BoundType {
  static constexpr double kGiven = kNotANumber;

  Text code;
  std::optional<double> lower, upper;
  bool is_integer = false, is_semicontinuous = false;

  bool needs_number() const { return std::isnan(lower.value_or(0)) || std::isnan(upper.value_or(0)); }
};

inline constexpr BoundType kBoundTypes[] = {
    {"up", {}, BoundType::kGiven},
    {"lo", BoundType::kGiven, {}},
    {"fx", BoundType::kGiven, BoundType::kGiven},
    {"fr", -kInfinity, kInfinity},
    {"mi", -kInfinity, {}},
    {"pl", {}, kInfinity},
    {"bv", 0.0, 1.0, true},
    {"li", BoundType::kGiven, {}, true},
    {"ui", {}, BoundType::kGiven, true},
    {"sc", {}, BoundType::kGiven, false, true},
    {"si", {}, BoundType::kGiven, true, true},
};

inline const BoundType* find_bound_type(Text code) {
  for (const BoundType& type : kBoundTypes) {
    if (is_word(code, type.code)) return &type;
  }
  return nullptr;
}

}  // namespace dikin::formats
