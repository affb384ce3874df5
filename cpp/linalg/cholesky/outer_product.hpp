// Adds weight · a aᵀ to the slots that Layout::locate_outer_products found for a short column a. Each returns
// the slot after its last.
#pragma once

#include "linalg/cholesky/layout.hpp"

namespace dikin {

template <int Count>
const Slot* add_outer_product(const double* a, std::integral_constant<int, Count>, double weight,
                              const Slot* slot, double* values) {
  double own[Count];  // no write to `values` can change these, so they stay in registers
  std::copy_n(a, Count, own);
  DIKIN_UNROLL_SHORT
  for (int j = 0; j < Count; ++j) {
    const double scaled = own[j] * weight;
    DIKIN_UNROLL_SHORT
    for (int i = j; i < Count; ++i) values[*slot++] += own[i] * scaled;
  }
  return slot;
}

// Four columns of the triangle at a time, which share their loop and its entries of a.
inline const Slot* add_outer_product(const double* a, int count, double weight, const Slot* slot,
                                     double* values) {
  constexpr int kTogether = 4;
  for (; count >= kTogether; count -= kTogether, a += kTogether) {
    double scaled[kTogether];
    const Slot* of_row[kTogether];
    for (int j = 0; j < kTogether; slot += count - j++) {
      scaled[j] = a[j] * weight;
      of_row[j] = slot - j;
    }
    for (int i = 0; i < kTogether; ++i) {
      const double entry = a[i];
      for (int j = 0; j <= i; ++j) values[of_row[j][i]] += entry * scaled[j];
    }
    for (int i = kTogether; i < count; ++i) {
      const double entry = a[i];
      for (int j = 0; j < kTogether; ++j) values[of_row[j][i]] += entry * scaled[j];
    }
  }
  if (count == 3) return add_outer_product(a, std::integral_constant<int, 3>(), weight, slot, values);
  if (count == 2) return add_outer_product(a, std::integral_constant<int, 2>(), weight, slot, values);
  if (count == 1) return add_outer_product(a, std::integral_constant<int, 1>(), weight, slot, values);
  return slot;
}

}  // namespace dikin
