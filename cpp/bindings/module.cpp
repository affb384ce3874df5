#include "bindings/bindings.hpp"

PYBIND11_MODULE(_core, module) {
  using namespace dikin::bindings;
  bind_model(module);
  bind_solve(module);
  for (const auto& [name, bind] :
       {std::pair{"classical", &bind_classical}, {"formats", &bind_formats}, {"vertex", &bind_vertex}}) {
    py::module_ part = module.def_submodule(name);
    bind(part);
  }
}
