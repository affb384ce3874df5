#pragma once

#include "support/sparse_matrix.hpp"

namespace dikin {

// A user's square matrix, with sorted columns and no zeros, as the Q of an Program. Halves that differ by
// rounding are averaged. Throws std::invalid_argument if they differ by more, or if an entry is not finite.
SparseMatrix checked_symmetric(SparseMatrix Q);

}  // namespace dikin
