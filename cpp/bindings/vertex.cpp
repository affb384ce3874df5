#include "bindings/basis.hpp"
#include "model/basis.hpp"
#include "pipeline/solve.hpp"
#include "proof/bound.hpp"
#include "vertex/conflict.hpp"
#include "vertex/ranging.hpp"

namespace dikin::bindings {
namespace {

Vector sized(const Array<double>& array, int size) {
  if (array.size() != size) throw py::value_error("a vector's length does not fit the problem");
  return to_vector(array);
}

template <class Work>
auto without_gil(const Work& work) {
  const WithoutGil release;
  return work();
}

py::object crossover(const Program& program, const Array<double>& x, const Array<double>& y, double tol,
                     double time_limit) {
  const Point point{sized(x, program.columns()), sized(y, program.rows())};
  Context context{.watch = Watch(time_limit, poll_signals)};
  const Solution solution = without_gil([&] { return move_to_vertex(program, point, tol, context); });
  if (solution.status != Status::optimal || !solution.basis) return py::none();
  const auto [primal, dual, gap] = solution.residuals;
  return py::make_tuple(to_array(solution.point.x), to_array(solution.point.y),
                        py::make_tuple(primal, dual, gap), to_tuples(solution.basis));
}

Indices within(const Array<int>& array, int size) {
  Indices chosen = to_indices(array);
  if (std::ranges::any_of(chosen, [&](int k) { return k < 0 || k >= size; }))
    throw py::index_error("an index does not fit the problem");
  return chosen;
}

py::tuple ranges_of(const Program& program, py::handle pair, const Array<int>& chosen_columns,
                    const Array<int>& chosen_rows, double time_limit) {
  const Basis basis = to_basis(pair);
  const Indices columns = within(chosen_columns, program.columns()),
                rows = within(chosen_rows, program.rows());
  Watch watch(time_limit, poll_signals);
  const auto [costs, bounds, finished] =
      without_gil([&] { return ranges(program, basis, columns, rows, watch); });
  return py::make_tuple(to_array(costs.lower), to_array(costs.upper), to_array(bounds.lower),
                        to_array(bounds.upper), finished);
}

py::array duals_of(const Program& program, py::handle pair) {
  const Basis basis = to_basis(pair);
  check_basis(basis, program.rows(), program.columns());
  Watch watch(kInfinity, poll_signals);
  return to_array(without_gil([&] {
    simplex::BasicSolution state(program, Scaling::choose(program, watch), watch);
    state.install(basis);
    return state.true_duals();
  }));
}

std::optional<double> proved_bound(const Program& program, const Array<double>& x, const Array<double>& y) {
  const Point point{sized(x, program.columns()), sized(y, program.rows())};
  Watch watch(kInfinity, poll_signals);
  return without_gil([&] { return BoundProver(program, watch).prove(point); });
}

py::list to_list(const std::vector<Conflict::Member>& members) {
  py::list list;
  for (const auto [index, side] : members)
    list.append(py::make_tuple(index, side == Place::lower ? "lower" : "upper"));
  return list;
}

py::object conflict_of(const Program& program, const Array<double>& farkas, double time_limit) {
  const Vector y = sized(farkas, program.rows());
  Watch watch(time_limit, poll_signals);
  const std::optional<Conflict> found = without_gil([&] { return find_conflict(program, y, watch); });
  if (!found) return py::none();
  return py::make_tuple(to_list(found->rows), to_list(found->columns), to_array(found->certificate),
                        found->irreducible);
}

}  // namespace

void bind_vertex(py::module_& module) {
  module.def("crossover", &crossover);
  module.def("ranges", &ranges_of);
  module.def("duals", &duals_of);
  module.def("proved_bound", &proved_bound);
  module.def("bound_at_optimum", [](const Program& program, const Array<double>& x, double gap) {
    return bound_at_optimum(program, sized(x, program.columns()), gap);
  });
  module.def("conflict", &conflict_of);
}

}  // namespace dikin::bindings
