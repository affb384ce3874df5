#pragma once

#include <memory>

#include "kkt/direct/twin_columns.hpp"
#include "kkt/system.hpp"

namespace dikin {

// The system of the whole matrix, from that of the matrix without the twins' second columns.
std::unique_ptr<KktSystem> with_twins(std::unique_ptr<KktSystem> merged, TwinColumns twins);

}  // namespace dikin
