#include "bindings/bindings.hpp"

namespace dikin::bindings {

void bind_vertex(py::module_&) {}

}  // namespace dikin::bindings
