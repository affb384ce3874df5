#include "pipeline/resolver.hpp"

#include "bindings/basis.hpp"
#include "bindings/snapshot.hpp"
#include "bindings/solve.hpp"
#include "model/symmetry.hpp"
#include "vertex/tableau.hpp"

namespace dikin::bindings {
namespace {

// pybind11's conversion of an array argument takes longer than a small edit. So the edits borrow arrays that
// Python has already made contiguous, and of the right type.
using Borrowed = py::handle;

template <class T>
std::span<const T> borrow(Borrowed given) {
  if (!Array<T>::check_(given)) throw py::type_error("an edit needs a contiguous array of the core's type");
  const auto array = py::reinterpret_borrow<Array<T>>(given);
  return {array.data(), static_cast<std::size_t>(array.size())};
}

EditableProgram::Chosen chosen(Borrowed given) { return borrow<int>(given); }
EditableProgram::Values numbers(Borrowed given) { return borrow<double>(given); }

std::optional<EditableProgram::Values> maybe(Borrowed given) {
  return given.is_none() ? std::nullopt : std::optional(numbers(given));
}

void bind_edits(py::class_<Resolver>& resolver) {
  resolver
      .def("set_objective",
           [](Resolver& self, bool maximize, double offset) { self.model.set_objective(maximize, offset); })
      .def("set_quadratic",
           [](Resolver& self, SparseMatrix* Q) {
             self.set_quadratic(Q != nullptr ? checked_symmetric(std::exchange(*Q, {})) : SparseMatrix());
           })
      .def("set_columns",
           [](Resolver& self, Borrowed columns, Borrowed c, Borrowed lower, Borrowed upper) {
             self.model.set_columns(chosen(columns), maybe(c), maybe(lower), maybe(upper));
           })
      .def("set_rows", [](Resolver& self, Borrowed rows, Borrowed lower,
                          Borrowed upper) { self.model.set_rows(chosen(rows), maybe(lower), maybe(upper)); })
      .def("set_entries",
           [](Resolver& self, Borrowed rows, Borrowed columns, Borrowed values) {
             self.model.set_entries(chosen(rows), chosen(columns), numbers(values));
           })
      .def("add_rows",
           [](Resolver& self, const SparseMatrix& transposed, Borrowed lower, Borrowed upper) {
             self.model.add_rows(transposed, numbers(lower), numbers(upper));
           })
      .def("add_columns",
           [](Resolver& self, Borrowed c, const SparseMatrix& A, Borrowed lower, Borrowed upper) {
             self.model.add_columns(numbers(c), A, numbers(lower), numbers(upper));
           })
      .def("remove_rows", [](Resolver& self, Borrowed rows) { self.model.remove_rows(chosen(rows)); })
      .def("remove_columns",
           [](Resolver& self, Borrowed columns) { self.model.remove_columns(chosen(columns)); });
}

}  // namespace

void bind_resolver(py::module_& module) {
  bind_snapshot(module);
  py::class_<Resolver> resolver(module, "Resolver");
  resolver.def(py::init<Program>())
      .def_readwrite("cold_work", &Resolver::cold_work)
      .def("shape", [](const Resolver& self) { return std::pair(self.model.rows(), self.model.columns()); })
      .def("objective",
           [](const Resolver& self) { return std::pair(self.model.maximize(), self.model.offset()); })
      .def("snapshot",
           [](Resolver& self, const Snapshot* earlier) { return Snapshot(self.model.program(), earlier); })
      .def("forget_basis", &Resolver::forget_basis)
      .def("tableau_row",
           [](Resolver& self, int column) -> py::object {
             Watch watch(kInfinity, poll_signals);
             simplex::BasicSolution* const state = self.basic_solution(watch);
             if (state == nullptr || column < 0 || column >= state->columns() || !state->is_basic(column))
               return py::none();
             const TableauRow row = tableau_row(*state, column);
             return py::make_tuple(to_array(row.columns), to_array(row.rows));
           })
      .def("basis",
           [](Resolver& self) {
             Watch watch(kInfinity, poll_signals);
             return to_tuples(self.basis(watch));
           })
      .def("start_from",
           [](Resolver& self, py::handle pair) {
             Watch watch(kInfinity, poll_signals);
             self.start_from(to_starting_basis(pair, self.model.rows(), self.model.columns()), watch);
           })
      .def("solve", [](Resolver& self, const BoundFactory& method, const PythonSettings& given) {
        return solve_for_python(self.model.program(), given, [&](const Settings& settings, Context& context) {
          return self.solve(method.make, settings, context);
        });
      });
  bind_edits(resolver);
}

}  // namespace dikin::bindings
