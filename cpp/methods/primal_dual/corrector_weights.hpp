#pragma once

#include "methods/primal_dual/variable_pieces.hpp"
#include "methods/primal_dual/variables.hpp"

namespace dikin::mehrotra {

// Moves `direction` towards `corrected` by the weights that allow the longest steps (Colombo and Gondzio
// 2008). Both directions remove the same residuals, so the primal and the dual part can each take its own
// weight, unless a Q ties them together. It spoils `corrected`.
void weigh_in(const VariablePieces& pieces, Direction& corrected, bool is_tied, Direction& direction);

}  // namespace dikin::mehrotra
