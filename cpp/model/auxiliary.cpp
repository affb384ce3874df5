#include "model/auxiliary.hpp"

#include <cmath>

namespace dikin {
namespace {

// Adds Qd = 0: as a bound for a column that is alone in its row of Q, and else as that row.
void keep_flat(const SparseMatrix& Q, Program& program) {
  const int m = program.rows();
  SparseMatrix by_rows = program.A.transposed();
  for (int j = 0; j < Q.columns(); ++j) {
    if (Q.count(j) == 1) program.lower[Q.index[Q.start[j]]] = program.upper[Q.index[Q.start[j]]] = 0;
    if (Q.count(j) <= 1) continue;
    const double size = largest(Eigen::Map<const Vector>(&Q.value[Q.start[j]], Q.count(j)));
    for (int p = Q.start[j]; p < Q.start[j + 1]; ++p)
      by_rows.push(Q.index[p], std::ldexp(Q.value[p], -std::ilogb(size)));
    by_rows.end_column();
  }
  program.A = by_rows.transposed();
  for (Vector* bounds : {&program.row_lower, &program.row_upper}) {
    bounds->conservativeResize(program.rows());
    bounds->tail(program.rows() - m).setZero();
  }
}

}  // namespace

Program without_objective(const Program& program) {
  Program result = program;
  result.c.setZero();
  result.Q = {};
  result.offset = 0;
  result.maximize = false;
  return result;
}

Program violation_lp(const Program& program) {
  Program result = without_objective(program);
  for (int i = 0; i < program.rows(); ++i) {
    for (const double sign : {1.0, -1.0}) {
      if (std::isinf(sign > 0 ? program.row_lower[i] : program.row_upper[i])) continue;
      result.A.push(i, sign);
      result.A.end_column();
    }
  }
  const int n = program.columns(), added = result.columns() - n;
  for (Vector* vector : {&result.c, &result.lower, &result.upper}) vector->conservativeResize(n + added);
  result.c.tail(added).setOnes();
  result.lower.tail(added).setZero();
  result.upper.tail(added).setConstant(kInfinity);
  return result;
}

Program recession_lp(const Program& program) {
  const auto cone = [](const Vector& bounds, double open) -> Vector {
    return bounds.unaryExpr([open](double bound) { return std::isinf(bound) ? open : 0.0; });
  };
  Program result = without_objective(program);
  result.c = program.c;
  result.lower = cone(program.lower, -1);
  result.upper = cone(program.upper, 1);
  result.row_lower = cone(program.row_lower, -kInfinity);
  result.row_upper = cone(program.row_upper, kInfinity);
  if (program.is_quadratic()) keep_flat(program.Q, result);
  return result;
}

}  // namespace dikin
