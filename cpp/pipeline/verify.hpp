// The check of a finished answer. It asks the Verifier that every solve uses, and trusts none of the answer's
// own figures.
#pragma once

#include "methods/method.hpp"

namespace dikin {

using NamedErrors = std::vector<std::pair<std::string, double>>;

// The verdict is proved if every error is at most `tol`. Where the point alone cannot settle it, `method`
// supplies the rest of the proof by a solve of its own.
NamedErrors verify(const Program& program, const Solution& claim, double objective, double tol,
                   const MethodFactory& method, Context& context);

}  // namespace dikin
