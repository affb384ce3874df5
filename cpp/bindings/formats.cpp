#include "bindings/bindings.hpp"

namespace dikin::bindings {

void bind_formats(py::module_&) {}

}  // namespace dikin::bindings
