#include "pipeline/solve.hpp"
#include "pipeline/route.hpp"

#include "bindings/basis.hpp"
#include "bindings/block_pool.hpp"
#include "bindings/cluster.hpp"
#include "bindings/interruption.hpp"
#include "bindings/solve.hpp"
#include "linalg/dense/panel.hpp"
#include "methods/pdhg/pdhg.hpp"
#include "methods/primal_dual/primal_dual.hpp"
#include "support/machine.hpp"

namespace dikin::bindings {
namespace {

std::atomic<bool> times_phases = false;  // for benchmarks

// These run in the core, which holds no GIL. They borrow their Python objects from the call that is under
// way.
auto as_observer(py::handle function, Watch& watch, Interruption& interruption) {
  return [function, &watch, &interruption](const Iterate& it) {
    bool stops = true;
    interruption.guard(watch, [&] {
      py::object axes = py::none();  // as rows
      if (it.axes) axes = py::array_t<double>({it.axes->cols(), it.axes->rows()}, it.axes->data());
      const py::tuple arguments =
          py::make_tuple(it.number, to_array(it.point.x), to_array(it.point.y), to_array(it.point.cone_duals),
                         to_array(it.direction), axes, it.objective, it.residuals.primal, it.residuals.dual,
                         it.residuals.gap, it.step, it.duality_gap, it.potential, it.barrier);
      stops = call_python(function, arguments).cast<bool>();
    });
    return stops;
  };
}

auto as_log(py::handle function, Watch& watch, Interruption& interruption) {
  return [function, &watch, &interruption](std::string_view topic, std::string_view text) {
    interruption.guard(watch, [&] { call_python(function, py::make_tuple(topic, text)); });
  };
}

void poll_python(py::handle function, Watch& watch, Interruption& interruption) {
  const bool goes_on = interruption.guard(watch, [&] {
    poll_signals();
    if (!function.is_none()) call_python(function);
  });
  if (!goes_on) throw OutOfTime();
}

void bind_settings(py::module_& module) {
  py::class_<PythonSettings>(module, "Settings")
      .def(py::init<>())
      .def_readwrite("method_name", &Settings::method_name)
      .def_readwrite("tol", &Settings::tol)
      .def_readwrite("forgiven_conflict", &Settings::forgiven_conflict)
      .def_readwrite("max_iterations", &Settings::max_iterations)
      .def_readwrite("cutoff", &Settings::cutoff)
      .def_readwrite("presolve", &Settings::presolve)
      .def_readwrite("scale", &Settings::scale)
      .def_readwrite("vertex", &Settings::vertex)
      .def_readwrite("polish", &Settings::polish)
      .def_readwrite("observer_is_log", &Settings::observer_is_log)
      .def("set_route",
           [](PythonSettings& self, int named, bool follows_iterates) {
             self.route = route_for(static_cast<Named>(named), follows_iterates);
           })
      .def_property_readonly("chooses_method",
                             [](const PythonSettings& self) { return self.route == Route::fastest; })
      .def("set_rule", [](PythonSettings& self, int rule) { self.rule = static_cast<EnteringRule>(rule); })
      .def("set_linear_solver",
           [](PythonSettings& self, int solver) { self.linear_solver = static_cast<LinearSolver>(solver); })
      .def("set_basis", [](PythonSettings& self, py::handle pair, int m,
                           int n) { self.basis = to_starting_basis(pair, m, n); })
      .def_readwrite("time_limit", &PythonSettings::time_limit)
      .def_readwrite("threads", &PythonSettings::threads)
      .def_readwrite("on_iterate", &PythonSettings::on_iterate)
      .def_readwrite("workers", &PythonSettings::workers)
      .def_readwrite("log", &PythonSettings::log)
      .def_readwrite("poll", &PythonSettings::poll);
}

template <std::size_t Size>
struct Name {
  consteval Name(const char (&given)[Size]) { std::copy_n(given, Size, text); }  // NOLINT(*-explicit-*)
  char text[Size]{};
};

// As fields[name] = value, with a key that is made and hashed only once.
template <Name name>
void set(const py::dict& fields, const py::object& value) {
  static PyObject* const key = PyUnicode_InternFromString(name.text);
  if (key == nullptr || PyDict_SetItem(fields.ptr(), key, value.ptr()) != 0) throw py::error_already_set();
}

// A Result's attributes. They cross in one call, since a call for each would show in a tiny solve's time.
py::dict result_fields(const PythonSolution& self, const py::tuple& statuses, py::handle stage_type,
                       py::handle residuals_type, py::handle basis_type) {
  py::tuple stages(self.stages.size());
  for (int k = 0; k < length(self.stages); ++k) {
    const auto& [name, iterations, seconds] = self.stages[k];
    stages[k] = named_tuple(stage_type, py::make_tuple(name, iterations, seconds));
  }
  const Residuals& errors = self.residuals;
  py::dict fields;
  if (self.winner != Winner::interior)
    set<"method">(fields, py::str(self.winner == Winner::simplex ? "simplex" : "pdhg"));
  set<"status">(fields, statuses[static_cast<int>(self.status)]);
  set<"x">(fields, to_array(self.point.x));
  set<"duals">(fields, to_array(self.point.y));
  set<"objective">(fields, py::float_(self.objective));
  set<"iterations">(fields, py::int_(self.iterations));
  set<"pivots">(fields, py::int_(self.pivots));
  set<"stages">(fields, stages);
  set<"residuals">(fields,
                   named_tuple(residuals_type, py::make_tuple(errors.primal, errors.dual, errors.gap)));
  set<"certificate">(fields, self.certificate ? py::object(to_array(*self.certificate)) : py::none());
  set<"basis">(fields, self.basis ? named_tuple(basis_type, to_tuples(self.basis)) : py::none());
  if (self.conflict)
    fields["_conflict"] = py::make_tuple(to_array(self.conflict->farkas), self.conflict->size);
  if (self.point.cone_duals.size() > 0) set<"cone_duals">(fields, to_array(self.point.cone_duals));
  if (self.bound) fields["bound"] = *self.bound;
  if (self.radius) fields["_radius"] = *self.radius;
  if (!self.warning.empty()) fields["_warning"] = self.warning;
  if (self.phase_seconds) fields["_phase_seconds"] = *self.phase_seconds;
  return fields;
}

}  // namespace

py::object named_tuple(py::handle type, const py::object& items) {
  PyObject* made =
      PyTuple_Type.tp_new(reinterpret_cast<PyTypeObject*>(type.ptr()), py::make_tuple(items).ptr(), nullptr);
  if (made == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(made);
}

PythonSolution solve_for_python(const Program& program, const PythonSettings& given,
                                const std::function<Solution(const Settings&, Context&)>& solve) {
  Interruption interruption;
  PythonSolution solution = [&] {
    Settings settings = static_cast<const Settings&>(given);
    [[maybe_unused]] const PooledBlocks pooled;
    const WithoutGil released;
    Context context{Watch(), ThreadPool(given.threads)};
    Watch& watch = context.watch;
    watch = Watch(given.time_limit, [&] { poll_python(given.poll, watch, interruption); });
    if (!given.on_iterate.is_none()) settings.observer = as_observer(given.on_iterate, watch, interruption);
    if (!given.log.is_none()) context.log = as_log(given.log, watch, interruption);
    context.memory_limit = free_memory;
    PythonCluster cluster(given.workers, interruption);
    if (!given.workers.is_none()) context.cluster = &cluster;
    context.linear_solver = given.linear_solver;
    std::optional<PhaseSeconds> seconds;
    if (times_phases) context.seconds = &seconds.emplace();
    PythonSolution found{solve(settings, context)};
    found.objective = program.objective(found.point.x);
    found.phase_seconds = seconds;
    return found;
  }();
  interruption.look_once_more();
  if (!interruption.has_come()) return solution;
  if (solution.status == Status::time_limit) solution.status = Status::interrupted;
  interruption.raise_with(py::cast(std::move(solution)));
}

void bind_solve(py::module_& module) {
  py::register_local_exception<OutOfMemory>(module, "FactorTooLarge", PyExc_MemoryError);
  const py::class_<BoundFactory> factory(module, "MethodFactory");
  module.def("primal_dual", [](const std::optional<Array<double>>& x0) {
    return BoundFactory{x0 ? primal_dual(to_vector(*x0)) : primal_dual()};
  });
  module.def("pdhg", [](const std::optional<Array<double>>& x0) {
    return BoundFactory{x0 ? restarted_pdhg(to_vector(*x0)) : restarted_pdhg()};
  });
  bind_settings(module);
  module.def("check_basis", [](py::handle pair, int m, int n) { to_starting_basis(pair, m, n); });
  py::class_<PythonSolution>(module, "Solution").def("result_fields", &result_fields);
  module.def("solve", [](const Program& program, const BoundFactory& method, const PythonSettings& given) {
    return solve_for_python(program, given, [&](const Settings& settings, Context& context) {
      return solve(program, method.make, settings, context);
    });
  });
  module.def("cores", &usable_cores);
  module.def("instruction_set", [] { return widest_kernels().name; });
  module.def("time_phases", [](bool on) { times_phases = on; });
}

}  // namespace dikin::bindings
