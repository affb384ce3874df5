// Rough costs in processor cycles, for choosing between layouts. They are fixed, not timed, so that a solve
// gives the same answer every time.
#pragma once

#include <cmath>

#include "linalg/dense/kernels.hpp"

namespace dikin::cost {

// These costs leave out cache misses, so a large LP, or one on a busy machine, takes up to a few times
// longer.
inline constexpr double kPerNanosecond = 3;

inline constexpr double kTiled = 0.1;      // a multiplication inside a register tile
inline constexpr double kScattered = 1.5;  // adding to an entry through an index

// An iteration solves a few times. Beside the factor, each solve multiplies by A and by Aᵀ, and the method
// passes over its vectors.
inline constexpr double kSolvesPerIteration = 4, kPerProductEntry = 3, kPassesPerColumn = 15;

// A solve visits each entry twice.
inline double solve(double nodes, double entries) { return 20 * nodes + 2 * entries; }

// One iteration's work on a factor, with its solves. Each entry is cleared, gathered and scaled.
inline double factor(double nodes, double entries, double multiplications) {
  constexpr double kPerNode = 70, kPerEntry = 12;
  return kPerNode * nodes + kPerEntry * entries + kTiled * multiplications +
         kSolvesPerIteration * solve(nodes, entries);
}

// Adding the outer product of a panel with itself to a sparse factor.
inline double outer_product(double width, double height) {
  return height * height / 2 * (kTiled * width + kScattered * (1 + width / kPanelWidth));
}

// One iteration's work on a supernode: its factorisation, its update of the rest, and a few solves.
inline double supernode(double width, double below) {
  constexpr double kPerEntry = 5, kPerRow = 20, kPerCall = 600;
  return outer_product(width, below) + kTiled * width * width * (width / 6 + below / 2) +
         kPerEntry * width * (width / 2 + below) + kPerRow * below + kPerCall;
}

}  // namespace dikin::cost
