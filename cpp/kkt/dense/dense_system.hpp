// The Newton system of a QP with a dense Q and few rows. It needs no analysis, and each factor leaves out the
// columns whose D is so small that they cannot move. With few variables between their bounds, the factor of
// an active set is then small.
#pragma once

#include <memory>

#include "kkt/system.hpp"
#include "support/context.hpp"

namespace dikin {

// H is Q, with or without its diagonal.
bool suits_dense_system(const Pattern& A, const Pattern& H);

std::unique_ptr<KktSystem> dense_system(const SparseMatrix& A, const SparseMatrix& H, Context& context);

}  // namespace dikin
