// What a solve takes from Python and gives back, whether it is of a problem or of a model.
#pragma once

#include "bindings/bindings.hpp"
#include "model/settings.hpp"

namespace dikin::bindings {

// The core's settings, and what else a solve takes from Python.
struct PythonSettings : Settings {
  double time_limit = kInfinity;
  int threads = ThreadPool::kAllCores;
  LinearSolver linear_solver = LinearSolver::automatic;
  py::object on_iterate = py::none(), log = py::none(), poll = py::none();
  py::object workers = py::none();  // that share the factor
};

struct PythonSolution : Solution {
  double objective = 0;
  std::optional<PhaseSeconds> phase_seconds{};
};

// Calls `solve` without the GIL. After Ctrl-C, the KeyboardInterrupt has the solution as `_solution`.
PythonSolution solve_for_python(const Program& program, const PythonSettings& given,
                                const std::function<Solution(const Settings&, Context&)>& solve);

// As type._make(items), without a call into Python.
py::object named_tuple(py::handle type, const py::object& items);

}  // namespace dikin::bindings
