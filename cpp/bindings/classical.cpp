#include "bindings/bindings.hpp"

namespace dikin::bindings {

void bind_classical(py::module_&) {}

}  // namespace dikin::bindings
