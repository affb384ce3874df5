#pragma once

#include "pipeline/job.hpp"

namespace dikin {

// With a dense Q, the factor of an active set has only the variables between their bounds, and a few guesses
// usually find the right set. That is far cheaper than an interior run, so such a QP tries it first, from the
// guess that no inequality is active. It leaves a stage if it does.
void try_active_set_if_dense(Job& job);

}  // namespace dikin
