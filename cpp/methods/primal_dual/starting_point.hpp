#pragma once

#include "kkt/system.hpp"
#include "methods/primal_dual/bounded_form.hpp"
#include "methods/primal_dual/variables.hpp"

namespace dikin::mehrotra {

// Mehrotra's start (1992), with s and z positive. A given `x0`, in the LP's variables, is kept as it is.
// A `depth` above 1 starts deeper inside, which is slower, but reaches an optimum that lies far out.
Variables starting_point(const BoundedForm& form, KktSystem& equations, const Vector* x0, double depth);

}  // namespace dikin::mehrotra
