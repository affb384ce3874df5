#include "methods/classical/classical.hpp"

#include "bindings/bindings.hpp"
#include "methods/ellipsoid/ellipsoid.hpp"

namespace dikin::bindings {
namespace {

using classical::Form;
using Maker = std::unique_ptr<Method> (*)(const Task&, Form, const classical::Options&);

Form make_form(const Program& program, const Array<double>& shift, const SparseMatrix& T,
               const SparseMatrix& R, const std::optional<Array<double>>& start,
               std::optional<double> optimum, bool is_start_feasible) {
  Form form{.lp = {program.A, program.row_lower, program.c}, .shift = to_vector(shift), .T = T, .R = R};
  if (start) form.start = to_vector(*start);
  if (optimum) form.optimum = *optimum - program.offset;
  form.is_start_feasible = is_start_feasible;
  return form;
}

Maker maker(const std::string& method) {
  if (method == "affine") return classical::affine_scaling;
  if (method == "dual-affine") return classical::dual_affine_scaling;
  if (method == "karmarkar") return classical::karmarkar;
  if (method == "barrier") return classical::barrier;
  if (method == "self-dual") return classical::self_dual;
  if (method == "potential-reduction") return classical::potential_reduction;
  throw py::value_error("there is no classical method called " + method);
}

BoundFactory factory(const std::string& method, const py::function& convert, std::optional<double> step,
                     bool two_phase, bool short_step) {
  // The core may copy and drop the factory without the GIL, so it must not count Python's references.
  const std::shared_ptr<py::function> shared(new py::function(convert), [](py::function* held) {
    const WithGil gil;
    delete held;
  });
  const auto form_of = [shared](const Task& task) {
    const WithGil gil;
    return call_python(*shared,
                       py::make_tuple(Program(task.program), task.is_users_problem, task.objective_scale))
        .cast<Form>();
  };
  return {MethodFactory::from([make = maker(method), form_of,
                               options = classical::Options{step, two_phase, short_step}](const Task& task) {
    return make(task, form_of(task), options);
  })};
}

}  // namespace

void bind_classical(py::module_& module) {
  py::class_<Form>(module, "Form").def(py::init(&make_form));
  module.def("factory", &factory);
  module.def("ellipsoid", [](const std::optional<Array<double>>& x0) {
    return BoundFactory{x0 ? ellipsoid(to_vector(*x0)) : ellipsoid()};
  });
  module.attr("MOST_ELLIPSOID_COLUMNS") = kMostEllipsoidColumns;
}

}  // namespace dikin::bindings
