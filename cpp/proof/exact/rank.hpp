#pragma once

#include "proof/exact/budget.hpp"
#include "support/sparse_matrix.hpp"

namespace dikin::exact {

// Whether the rank of a matrix, with its doubles read as exact numbers, is at most `rank`.
bool has_rank_at_most(const SparseMatrix& matrix, int rank, Budget& budget);

}  // namespace dikin::exact
