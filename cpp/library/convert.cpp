#include "library/convert.hpp"

#include <algorithm>
#include <numeric>
#include <sstream>
#include <stdexcept>

#include "model/cone_builder.hpp"
#include "model/symmetry.hpp"

namespace dikin::library {
namespace {

using Values = std::vector<double>;

std::string item(const char* name, std::size_t k) {
  return std::string(name) + "[" + std::to_string(k) + "]";
}

Values to_values(const Vector& v) { return {v.data(), v.data() + v.size()}; }

int checked_count(const char* name, std::size_t count) {
  constexpr int kMost = std::numeric_limits<int>::max() - 1;
  if (count > kMost) refuse(std::string("the size of ") + name, static_cast<double>(count), "under 2^31 - 1");
  return static_cast<int>(count);
}

Vector to_bounds(const char* name, const Values& given, int size, const char* counted, double otherwise) {
  if (given.empty()) return Vector::Constant(size, otherwise);
  if (given.size() != static_cast<std::size_t>(size)) {
    refuse(std::string("the size of ") + name, static_cast<double>(given.size()),
           "0 or the number of " + std::string(counted) + ", which is " + std::to_string(size));
  }
  for (int k = 0; k < size; ++k) {
    if (std::isnan(given[k])) refuse(item(name, k), given[k], "a number; for no bound, use kInfinity");
  }
  return to_vector(given).unaryExpr(&as_bound);
}

void check_entries(const char* name, const std::vector<v1::Entry>& entries, int rows, const char* counted,
                   int columns) {
  for (int k = 0, count = checked_count(name, entries.size()); k < count; ++k) {
    const auto [row, column, value] = entries[k];
    if (row < 0 || row >= rows)
      refuse(item(name, k) + ".row", row,
             "at least 0 and under " + std::to_string(rows) + ", the number of " + counted);
    if (column < 0 || column >= columns)
      refuse(item(name, k) + ".column", column,
             "at least 0 and under " + std::to_string(columns) + ", the number of costs");
    if (!std::isfinite(value)) refuse(item(name, k) + ".value", value, "finite");
  }
}

// Sorted by column and then by row, with the entries of one place side by side.
SparseMatrix sorted_entries(const std::vector<v1::Entry>& entries, int rows, int columns) {
  SparseMatrix by_rows{{columns, Indices(rows + 1, 0), Indices(entries.size())}, Values(entries.size())};
  for (const v1::Entry& entry : entries) ++by_rows.start[entry.row + 1];
  std::partial_sum(by_rows.start.begin(), by_rows.start.end(), by_rows.start.begin());
  Indices next = by_rows.start;
  for (const auto& [row, column, value] : entries) {
    by_rows.index[next[row]] = column;
    by_rows.value[next[row]++] = value;
  }
  return by_rows.transposed();
}

SparseMatrix to_matrix(const char* name, const std::vector<v1::Entry>& entries, int rows, const char* counted,
                       int columns) {
  check_entries(name, entries, rows, counted, columns);
  const SparseMatrix sorted = sorted_entries(entries, rows, columns);
  SparseMatrix A;
  A.rows = rows;
  A.reserve(columns, sorted.entries());
  for (int j = 0; j < columns; ++j) {
    for (int p = sorted.start[j], end = sorted.start[j + 1]; p < end;) {
      const int i = sorted.index[p];
      double sum = 0;
      while (p < end && sorted.index[p] == i) sum += sorted.value[p++];
      if (!std::isfinite(sum))
        refuse(std::string("the sum of ") + name + "'s entries in row " + std::to_string(i) + " and column " +
                   std::to_string(j),
               sum, "finite");
      if (sum != 0) A.push(i, sum);
    }
    A.end_column();
  }
  return A;
}

std::vector<v1::Entry> to_entries(const SparseMatrix& A) {
  std::vector<v1::Entry> entries;
  entries.reserve(A.entries());
  for (int j = 0; j < A.columns(); ++j) {
    for (int p = A.start[j]; p < A.start[j + 1]; ++p) entries.push_back({A.index[p], j, A.value[p]});
  }
  return entries;
}

ConeShape to_shape(const std::string& name, const v1::Cone& cone) {
  if (cone.kind < v1::Cone::second_order || cone.kind > v1::Cone::semidefinite)
    refuse(name + ".kind", cone.kind, "a Cone::Kind");
  const bool is_power = cone.kind == v1::Cone::power;
  const ConeShape shape{static_cast<ConeKind>(cone.kind), cone.size, is_power ? cone.alpha : 0};
  if (cone.size < 1) refuse(name + ".size", cone.size, "1 or more");
  if ((is_power || cone.kind == v1::Cone::exponential) && cone.size != 3)
    refuse(name + ".size", cone.size, "3");
  if (cone.kind == v1::Cone::semidefinite && std::int64_t{shape.order()} * shape.order() != cone.size)
    refuse(name + ".size", cone.size, "the square of the matrix's order");
  if (is_power && !(cone.alpha > 0 && cone.alpha < 1))
    refuse(name + ".alpha", cone.alpha, "strictly between 0 and 1");
  return shape;
}

// Checks the rows of one semidefinite cone, on the columns that it uses and on h.
void make_symmetric(const std::string& name, std::vector<Affine>& entries, int order) {
  Indices used;
  for (const Affine& entry : entries) {
    for (const Affine::Term& term : entry.terms) used.push_back(term.column);
  }
  std::ranges::sort(used);
  used.erase(std::unique(used.begin(), used.end()), used.end());
  AffineRows local;
  for (Affine entry : entries) {
    for (Affine::Term& term : entry.terms)
      term.column = static_cast<int>(std::ranges::lower_bound(used, term.column) - used.begin());
    if (entry.constant != 0) entry.terms.push_back({length(used), entry.constant});
    local.add(entry);
  }
  const auto mean = symmetric_columns(local.matrix(length(used) + 1), order, [&](int k) {
    return (k == length(used) ? "h" : "column " + std::to_string(used[k]) + " of G") + " for " + name;
  });
  if (!mean) return;
  std::ranges::fill(entries, Affine());
  for (const auto& [row, k, value] : to_entries(*mean)) {
    if (k == length(used)) {
      entries[row].constant = value;
    } else {
      entries[row].terms.push_back({used[k], value});
    }
  }
}

ConeConstraints to_cones(const v1::Problem& problem) {
  const int n = length(problem.c), rows = checked_count("h", problem.h.size());
  if (rows == 0 && problem.cones.empty() && problem.G.empty()) return {};
  double total = 0;
  for (const v1::Cone& cone : problem.cones) total += std::max(cone.size, 0);
  if (total != rows) refuse("the sum of the cones' sizes", total, std::to_string(rows) + ", the size of h");
  const SparseMatrix by_rows = to_matrix("G", problem.G, rows, "entries of h", n).transposed();
  ConeBuilder cones;
  for (std::size_t k = 0; k < problem.cones.size(); ++k) {
    const ConeShape shape = to_shape(item("cones", k), problem.cones[k]);
    std::vector<Affine> entries;
    for (int i = cones.rows.count(); length(entries) < shape.size; ++i) {
      if (!std::isfinite(problem.h[i])) refuse(item("h", i), problem.h[i], "finite");
      entries.push_back(Affine::of_row(by_rows, i, problem.h[i]));
    }
    if (shape.kind == ConeKind::semidefinite) make_symmetric(item("cones", k), entries, shape.order());
    cones.add(shape.kind, entries, shape.alpha);
  }
  return cones.finish(n);
}

QuadraticConstraint to_quadratic(const std::string& name, const v1::Quadratic& given, int n) {
  const std::string matrix = name + ".P";
  check_entries(matrix.c_str(), given.P, n, "costs", n);
  if (!std::isfinite(given.upper)) refuse(name + ".upper", given.upper, "finite");
  Indices used;
  for (const v1::Entry& entry : given.P) used.insert(used.end(), {entry.row, entry.column});
  for (const v1::Term& term : given.q) {
    if (term.index < 0 || term.index >= n)
      refuse("an index in " + name + ".q", term.index,
             "at least 0 and under " + std::to_string(n) + ", the number of costs");
    used.push_back(term.index);
  }
  std::ranges::sort(used);
  used.erase(std::unique(used.begin(), used.end()), used.end());
  const auto place = [&](int j) {
    return static_cast<int>(std::ranges::lower_bound(used, j) - used.begin());
  };
  std::vector<v1::Entry> entries = given.P;
  for (v1::Entry& entry : entries) entry = {place(entry.row), place(entry.column), entry.value};
  Vector q = Vector::Zero(length(used));
  for (const auto& [index, value] : given.q) {
    if (const double sum = q[place(index)] += value; !std::isfinite(sum))
      refuse("a value in " + name + ".q", sum, "finite");
  }
  SparseMatrix P = to_matrix(matrix.c_str(), entries, length(used), "costs", length(used));
  if (P.entries() > 0) P = checked_symmetric(std::move(P), matrix, used);
  return {std::move(used), std::move(P), std::move(q), given.upper};
}

}  // namespace

void refuse(const std::string& name, double value, const std::string& rule) {
  std::ostringstream message;
  message.imbue(std::locale::classic());
  message.precision(std::numeric_limits<double>::digits10);
  message << name << " is ";
  if (std::isnan(value)) {
    message << "NaN";
  } else {
    message << value;
  }
  message << ", but it must be " << rule;
  throw std::invalid_argument(message.str());
}

Program to_lp(const v1::Problem& problem) {
  const int n = checked_count("c", problem.c.size());
  const int m = std::max(checked_count("row_lower", problem.row_lower.size()),
                         checked_count("row_upper", problem.row_upper.size()));
  for (int j = 0; j < n; ++j) {
    if (!std::isfinite(problem.c[j])) refuse(item("c", j), problem.c[j], "finite");
  }
  if (!std::isfinite(problem.offset)) refuse("offset", problem.offset, "finite");
  Program program;
  program.c = to_vector(problem.c);
  program.lower = to_bounds("lower", problem.lower, n, "columns", 0);
  program.upper = to_bounds("upper", problem.upper, n, "columns", kInfinity);
  program.row_lower = to_bounds("row_lower", problem.row_lower, m, "rows", -kInfinity);
  program.row_upper = to_bounds("row_upper", problem.row_upper, m, "rows", kInfinity);
  program.A = to_matrix("A", problem.A, m, "row bounds", n);
  if (!problem.Q.empty()) program.Q = checked_symmetric(to_matrix("Q", problem.Q, n, "costs", n));
  program.cones = to_cones(problem);
  for (std::size_t k = 0; k < problem.quadratics.size(); ++k)
    program.quadratics.push_back(to_quadratic(item("quadratics", k), problem.quadratics[k], n));
  program.offset = problem.offset;
  program.maximize = problem.maximize;
  return program;
}

v1::Problem to_problem(const Program& program) {
  v1::Problem problem{.c = to_values(program.c),
                      .row_lower = to_values(program.row_lower),
                      .row_upper = to_values(program.row_upper),
                      .lower = to_values(program.lower),
                      .upper = to_values(program.upper),
                      .offset = program.offset,
                      .maximize = program.maximize};
  problem.A = to_entries(program.A);
  problem.Q = to_entries(program.Q);
  problem.G = to_entries(program.cones.G);
  problem.h = to_values(program.cones.h);
  for (const auto& [kind, size, alpha] : program.cones.shapes)
    problem.cones.push_back({static_cast<v1::Cone::Kind>(kind), size, alpha});
  for (const auto& [columns, P, q, upper] : program.quadratics) {
    v1::Quadratic& made = problem.quadratics.emplace_back(v1::Quadratic{to_entries(P), {}, upper});
    for (v1::Entry& entry : made.P) entry = {columns[entry.row], columns[entry.column], entry.value};
    for (int k = 0; k < length(columns); ++k) {
      if (q[k] != 0) made.q.push_back({columns[k], q[k]});
    }
  }
  return problem;
}

v1::Solution to_solution(const Program& program, Solution solution) {
  v1::Solution result;
  result.status = solution.status;
  result.method = solution.winner == Winner::simplex ? v1::Method::simplex
                  : solution.winner == Winner::pdhg  ? v1::Method::pdhg
                                                     : v1::Method::primal_dual;
  result.objective = solution.status == Status::infeasible  ? kNotANumber
                     : solution.status == Status::unbounded ? -program.sense() * kInfinity
                                                            : program.objective(solution.point.x);
  result.x = to_values(solution.point.x);
  result.duals = to_values(solution.point.y);
  result.cone_duals = to_values(solution.point.cone_duals);
  result.cone_duals.resize(program.cone_dual_count());
  result.radius = solution.radius;
  result.residuals = solution.residuals;
  if (solution.certificate) result.certificate = to_values(*solution.certificate);
  result.basis = std::move(solution.basis);
  result.iterations = solution.iterations;
  result.pivots = solution.pivots;
  for (const Stage& stage : solution.stages)
    result.stages.push_back({stage.name, stage.iterations, stage.seconds});
  return result;
}

}  // namespace dikin::library
