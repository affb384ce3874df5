// What the scripts in bench/ need from the core. It is built only with the CMake option DIKIN_BENCH.
#include "bindings/bench.hpp"

#include "bench/dense_factor.hpp"
#include "bench/rehearsal.hpp"
#include "bindings/gil.hpp"

namespace dikin::bindings {

void bind_bench(py::module_& module) {
  module.def("time_dense_factor", &time_dense_factor, py::call_guard<WithoutGil>());
  module.def("rehearse", [](const py::function& work, int cores) {
    Rehearsal rehearsal(cores);
    work();
    const Rehearsal::Report report = rehearsal.report();
    return py::make_tuple(report.work, report.serial, report.predicted, report.critical_path);
  });
}

}  // namespace dikin::bindings
