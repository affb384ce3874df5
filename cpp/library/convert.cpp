#include "library/convert.hpp"

#include <numeric>
#include <sstream>
#include <stdexcept>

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
  return problem;
}

v1::Solution to_solution(const Program& program, Solution solution) {
  v1::Solution result;
  result.status = solution.status;
  result.method = solution.is_by_simplex ? v1::Method::simplex : v1::Method::primal_dual;
  result.objective = solution.status == Status::infeasible  ? kNotANumber
                     : solution.status == Status::unbounded ? -program.sense() * kInfinity
                                                            : program.objective(solution.point.x);
  result.x = to_values(solution.point.x);
  result.duals = to_values(solution.point.y);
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
