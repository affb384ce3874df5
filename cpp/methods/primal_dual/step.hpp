// How far to go along a direction, and going there.
#pragma once

#include "methods/primal_dual/variable_pieces.hpp"
#include "methods/primal_dual/variables.hpp"

namespace dikin::mehrotra {

// The factor by which a step multiplies entry k of s z.
inline double growth(const Direction& direction, Eigen::Index k, Lengths lengths) {
  return (1 + lengths.primal * direction.u[k]) * (1 + lengths.dual * direction.v[k]);
}

// The mean of s z after a step. `product` is s z before it.
double mu_after(const VariablePieces& pieces, const Vector& product, const Direction& direction,
                Lengths lengths);

// A step that stays inside, and goes at most `most_fraction` of the way to the boundary, where μ would be
// `next_mu`.
Lengths step_lengths(const Vector& product, const Direction& direction, double next_mu, double most_fraction);

void move(const BoundedForm& form, const VariablePieces& pieces, const Direction& direction, Lengths lengths,
          Variables& now);

}  // namespace dikin::mehrotra
