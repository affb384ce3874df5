#pragma once

#include "bindings/bindings.hpp"

namespace dikin::bindings {

void bind_bench(py::module_& module);

}  // namespace dikin::bindings
