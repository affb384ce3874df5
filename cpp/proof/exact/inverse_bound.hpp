#pragma once

#include "linalg/lu/basis_factor.hpp"
#include "proof/exact/budget.hpp"

namespace dikin::exact {

// A rigorous upper bound on ‖B⁻¹‖₁, for the basis B that `factor` holds of the columns of `matrix`. It is
// infinite unless B is proved regular. Nothing is assumed about the accuracy of the factors.
double inverse_bound(const SparseMatrix& matrix, lu::BasisFactor& factor, Budget& budget);

}  // namespace dikin::exact
