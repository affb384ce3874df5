#pragma once

#include "support/sparse_matrix.hpp"

namespace dikin {

// The nonzeros of a dense matrix that is given by its rows.
SparseMatrix from_rows(std::span<const double* const> rows, int columns);

}  // namespace dikin
