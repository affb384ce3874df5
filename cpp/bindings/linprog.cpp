// The two ends of `linprog`. Small problems come in their thousands, and for those one call into the core is
// quicker than a dozen into NumPy.
#include "bindings/basis.hpp"
#include "bindings/solve.hpp"
#include "pipeline/solve.hpp"

namespace dikin::bindings {
namespace {

using Values = const Array<double>&;

// Nothing, if a cost, an entry or a right-hand side is not finite.
std::optional<Program> dense_lp(Values c, Values A_ub, Values b_ub, Values A_eq, Values b_eq, Values lower,
                                Values upper) {
  for (const Array<double>* given : {&c, &A_ub, &b_ub, &A_eq, &b_eq}) {
    if (!Eigen::Map<const Vector>(given->data(), given->size()).allFinite()) return {};
  }
  const auto split = static_cast<int>(b_ub.size()), m = split + static_cast<int>(b_eq.size());
  const auto n = static_cast<int>(c.size());
  Vector b(m);
  b << to_bounds(b_ub, split), to_bounds(b_eq, m - split);
  Program program{stacked({&A_ub, &A_eq}), to_vector(c), to_bounds(lower, n), to_bounds(upper, n), b, b};
  program.row_lower.head(split).setConstant(-kInfinity);
  return program;
}

// fun, slack and con. The right-hand sides are as given, since the LP takes huge ones for infinite.
py::tuple rows_at(const Program& program, Values b_ub, Values b_eq, const Vector& point) {
  const Vector activity = program.A.times(point);
  return py::make_tuple(program.c.dot(point), to_array(Vector(to_vector(b_ub) - activity.head(b_ub.size()))),
                        to_array(Vector(to_vector(b_eq) - activity.tail(b_eq.size()))));
}

// The point, and a record of residuals and marginals for each kind of constraint. What rounding leaves on a
// bound that cannot be active is no marginal: an infinite one, or at a vertex any that x is not on.
void add_solution(const py::dict& answer, const Program& program, Values b_ub, Values b_eq, Values lower,
                  Values upper, const Point& found, bool is_vertex) {
  const auto add = [&](const char* kind, const py::object& residual, const Vector& marginals) {
    const py::dict record = py::type::handle_of(answer)();
    record["residual"] = residual;
    record["marginals"] = to_array(marginals);
    answer[kind] = record;
  };
  const Vector &point = found.x, &y = found.y, z = program.c - program.A.transpose_times(y);
  const py::tuple rows = rows_at(program, b_ub, b_eq, point);
  answer["x"] = to_array(point);
  answer["fun"] = rows[0];
  answer["slack"] = rows[1];
  answer["con"] = rows[2];
  add("ineqlin", rows[1], y.head(b_ub.size()));
  add("eqlin", rows[2], y.tail(b_eq.size()));
  const auto add_bounds = [&](const char* kind, Values given, const Vector& bounds, double sign) {
    Vector residuals(program.columns()), marginals(program.columns());
    for (int j = 0; j < program.columns(); ++j) {
      residuals[j] = sign * point[j] - sign * given.data()[given.ndim() == 0 ? 0 : j];
      const bool may_bind = is_vertex ? point[j] == bounds[j] : std::isfinite(bounds[j]);
      marginals[j] = may_bind && sign * z[j] > 0 ? z[j] : 0;
    }
    add(kind, to_array(residuals), marginals);
  };
  add_bounds("lower", lower, program.lower, 1);
  add_bounds("upper", upper, program.upper, -1);
}

// The whole of a dense problem's call. Returns the status, or nothing if the data or the outcome need the
// words of an ordinary solve.
std::optional<int> solve_dense(const py::dict& answer, Values c, Values A_ub, Values b_ub, Values A_eq,
                               Values b_eq, Values lower, Values upper, const BoundFactory& method,
                               const PythonSettings& given, py::handle basis_type) {
  const std::optional<Program> checked = dense_lp(c, A_ub, b_ub, A_eq, b_eq, lower, upper);
  if (!checked) return {};
  const Program& program = *checked;
  const PythonSolution found =
      solve_for_python(program, given, [&](const Settings& settings, Context& context) {
        return solve(program, method.make, settings, context);
      });
  if (found.conflict) return {};
  const bool is_vertex = found.status == Status::optimal && found.basis;
  if (!is_vertex && found.status != Status::infeasible && found.status != Status::unbounded) return {};
  answer["nit"] = found.iterations;
  answer["crossover_nit"] = found.winner == Winner::simplex ? 0 : found.pivots;
  answer["basis"] = found.basis ? named_tuple(basis_type, to_tuples(found.basis)) : py::none();
  if (found.basis) add_solution(answer, program, b_ub, b_eq, lower, upper, found.point, true);
  return static_cast<int>(found.status);
}

}  // namespace

void bind_linprog(py::module_& module) {
  module.def("dense_lp", &dense_lp);
  module.def("solve_dense", &solve_dense);
  module.def("rows_at", [](const Program& program, Values b_ub, Values b_eq, Values x) {
    return rows_at(program, b_ub, b_eq, to_vector(x));
  });
  module.def("add_solution", [](const py::dict& answer, const Program& program, Values b_ub, Values b_eq,
                                Values lower, Values upper, Values x, Values y, bool is_vertex) {
    add_solution(answer, program, b_ub, b_eq, lower, upper, {to_vector(x), to_vector(y)}, is_vertex);
  });
}

}  // namespace dikin::bindings
