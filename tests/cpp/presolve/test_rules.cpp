// Each test adds one rule's pattern to random LPs that no rule can reduce. Whatever verdict the reduced LP
// has, its proof must hold for the original after the undo, and so must an optimal basis.
#include <doctest/doctest.h>

#include <set>

#include "methods/primal_dual/primal_dual.hpp"
#include "pipeline/solve.hpp"
#include "presolve/basis_check.hpp"
#include "proof/proof.hpp"
#include "samples.hpp"

namespace dikin::samples {
namespace {

// Three equations and two ranges over x ≥ 0. Each row has at least two entries of each sign, so it implies
// no bound. The seed decides whether the LP has an optimum.
class Irreducible {
 public:
  static constexpr int kRows = 5, kColumns = 10, kRange = 4;

  explicit Irreducible(int seed) : A(kRows, kColumns) {
    Random random(seed);
    for (int i = 0; i < kRows; ++i) {
      for (int j = 0; j < kColumns; ++j) A(i, j) = random.coefficient();
      for (int k = 0; k < 4; ++k) A(i, 2 + i + k) = std::copysign(A(i, 2 + i + k), k - 1.5);
    }
    const Vector b = random.vector(kRows, -4, 4);
    program = make_lp(random.vector(kColumns), A, b, b + Vector{{0, 0, 0, 1, 1}});
    program.maximize = seed % 2 == 1;
    program.offset = 3;
  }

  void add_row(const Vector& first_entries, double lower, double upper) {
    A.conservativeResizeLike(Matrix::Zero(A.rows() + 1, A.cols()));
    for (int j = 0; j < first_entries.size(); ++j) A(A.rows() - 1, j) = first_entries[j];
    append(program.row_lower, lower);
    append(program.row_upper, upper);
    program.A = sparse(A);
  }

  // The cost is that of a minimisation.
  void add_column(const Vector& first_entries, double cost, double lower, double upper) {
    A.conservativeResizeLike(Matrix::Zero(A.rows(), A.cols() + 1));
    for (int i = 0; i < first_entries.size(); ++i) A(i, A.cols() - 1) = first_entries[i];
    append(program.c, program.sense() * cost);
    append(program.lower, lower);
    append(program.upper, upper);
    program.A = sparse(A);
  }

  double cost(int j) const { return program.sense() * program.c[j]; }

  Matrix A;
  Program program;

 private:
  static void append(Vector& v, double value) {
    v.conservativeResize(v.size() + 1);
    v[v.size() - 1] = value;
  }
};

// A proof allows no wrong sign at all, and an undo may leave one by rounding.
Vector without_noise(Vector v) {
  const double noise = 1e-12 * largest(v);
  for (double& entry : v) entry = std::abs(entry) < noise ? 0 : entry;
  return v;
}

Status check_undo(const Program& program, const PresolvedProblem& presolved, PresolveFor use,
                  Context& context) {
  const Proof proof(program);
  const Solution reduced =
      solve(presolved.program(), primal_dual(), {.tol = 1e-9, .presolve = false}, context);
  const Point point = presolved.restore(reduced.point);
  if (reduced.status == Status::infeasible) {
    CHECK(proof.farkas_error(without_noise(presolved.restore_farkas(reduced.certificate.value()))) < 1e-7);
  } else if (reduced.status == Status::unbounded) {
    CHECK(proof.ray_error(without_noise(presolved.restore_ray(reduced.certificate.value()))) < 1e-7);
    CHECK(proof.primal_error(point.x) < 1e-7);
  } else {
    CHECK(proof.residuals(point).worst() < 1e-7);
    CHECK(presolved.program().objective(reduced.point.x) / presolved.objective_scale() ==
          doctest::Approx(program.objective(point.x)));
    Random random(0);
    if (use != PresolveFor::interior) check_restored_basis(program, presolved, random);
  }
  return reduced.status;
}

// `removed` counts rows and columns together.
void check_rule(int removed, void (*add_pattern)(Irreducible&), PresolveFor use = PresolveFor::crossover) {
  std::set<Status> seen;
  for (int seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    Irreducible sample(seed);
    add_pattern(sample);
    const Program& program = sample.program;
    Context context;
    const PresolvedProblem presolved(program, true, seed % 3 > 0, context, use);
    if (const auto y = presolved.suspected_farkas()) {
      CHECK(Proof(program).farkas_error(without_noise(*y)) < 1e-7);
      continue;
    }
    const int fewer =
        program.rows() + program.columns() - presolved.program().rows() - presolved.program().columns();
    CHECK((removed == 0 ? fewer == 0 : fewer >= removed));
    seen.insert(check_undo(program, presolved, use, context));
  }
  for (const Status status : {Status::optimal, Status::infeasible, Status::unbounded}) {
    CAPTURE(status);
    CHECK(seen.contains(status));
  }
}

}  // namespace

TEST_CASE("presolve leaves alone what no rule covers") {
  check_rule(0, [](Irreducible&) {});
}

TEST_CASE("presolve undoes a fixed column and an empty one") {
  check_rule(2, [](Irreducible& s) {
    s.add_column(Vector{{1, -2, 1}}, 1, 2, 2);
    s.add_column(Vector(), -1, 0, 4);
  });
}

TEST_CASE("presolve undoes a redundant row and an empty one") {
  check_rule(2, [](Irreducible& s) {
    s.add_row(Vector{{1, 2, 3}}, -1, kInfinity);
    s.add_row(Vector(), 0, 0);
  });
}

TEST_CASE("presolve undoes a singleton row") {
  check_rule(1, [](Irreducible& s) { s.add_row(Vector{{-2}}, -3, -1); });
}

TEST_CASE("presolve undoes a forcing row") {
  check_rule(3, [](Irreducible& s) { s.add_row(Vector{{1, 2}}, -kInfinity, 0); });
}

TEST_CASE("presolve undoes a doubleton equation") {
  check_rule(2, [](Irreducible& s) { s.add_row(Vector{{2, -1}}, 1, 1); });
  check_rule(2, [](Irreducible& s) { s.add_row(Vector{{2, 1}}, 1, 1); });
}

TEST_CASE("presolve undoes a free column") {
  check_rule(2, [](Irreducible& s) { s.add_column(Vector{{2, -1}}, 0.5, -kInfinity, kInfinity); });
  check_rule(2, [](Irreducible& s) { s.add_column(Vector{{0, 0, 0, 2}}, -0.5, -kInfinity, kInfinity); });
}

TEST_CASE("presolve undoes a slack column") {
  check_rule(1, [](Irreducible& s) { s.add_column(Vector{{-2}}, 0, -1, 1); });
}

TEST_CASE("presolve undoes a slack column with a cost, for the simplex method alone") {
  const auto pattern = [](Irreducible& s) { s.add_column(Vector{{-2}}, 0.5, -1, 1); };
  check_rule(1, pattern, PresolveFor::simplex);
  check_rule(0, pattern);
}

TEST_CASE("presolve undoes the aggregation of a column") {
  // The last row makes the new column the sum of two others, so its bound cannot bind.
  check_rule(2, [](Irreducible& s) {
    s.add_column(Vector{{2, -1, 1, 1, -1}}, 0.5, 0, kInfinity);
    s.add_row(Vector{{1, 2, 0, 0, 0, 0, 0, 0, 0, 0, -1}}, 0, 0);
  });
}

TEST_CASE("presolve undoes the aggregation of a column from the only inequality that stops it") {
  check_rule(2, [](Irreducible& s) {
    s.program.row_lower[Irreducible::kRange] = -kInfinity;
    s.add_column(Vector{{0, 0, 0, 0, 1}}, 0.5, 0, kInfinity);
    s.add_row(Vector{{1, 2, 0, 0, 0, 0, 0, 0, 0, 0, -1}}, -3, -1);
  });
}

TEST_CASE("the aggregator takes more fill for the simplex method") {
  // Substituting the free column from the last row removes 10 entries, and adds 16.
  const auto pattern = [](Irreducible& s) {
    for (int i = 0; i < 4; ++i) s.add_column(Vector::Unit(Irreducible::kRows, i), 1, 0, kInfinity);
    s.add_column(Vector{{2, -1, 1, 1, -1}}, 0.5, -kInfinity, kInfinity);
    s.add_row(Vector{{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 1, 2, -1}}, 0, 0);
  };
  check_rule(2, pattern, PresolveFor::simplex);
  check_rule(0, pattern);
}

TEST_CASE("the aggregator refuses a small pivot") {
  check_rule(0, [](Irreducible& s) { s.add_column(Vector{{0.004, -0.004}}, 0, -kInfinity, kInfinity); });
}

TEST_CASE("presolve undoes a tight row") {
  check_rule(2, [](Irreducible& s) {
    s.program.row_lower[Irreducible::kRange] = -kInfinity;
    s.add_column(Vector{{0, 0, 0, 0, 1}}, 0.5, 0, 1);
    s.add_row(Vector{{1, 0, 0, 0, 0, 0, 0, 0, 0, 0, -2}}, -kInfinity, 0);
  });
}

TEST_CASE("presolve drops a row that holds within implied bounds") {
  check_rule(1, [](Irreducible& s) {
    s.add_row(Vector{{1, 2, 1}}, -kInfinity, 4);
    s.add_row(Vector{{1, 1, 0, -1}}, -kInfinity, 6);
  });
}

TEST_CASE("presolve drops a dependent equation") {
  check_rule(1, [](Irreducible& s) {
    const Vector weights{{0.5, -2, 1, 0, 0}};
    const double b = weights.dot(s.program.row_lower);
    s.add_row(s.A.transpose() * weights, b, b);
  });
}

TEST_CASE("presolve undoes sparsification, which it keeps for an interior method") {
  // Only a bound on the last column is left of the new row.
  const auto pattern = [](Irreducible& s) {
    const double b = -2 * s.program.row_lower[0];
    s.add_row(Vector::Unit(Irreducible::kColumns, 9) - 2 * s.A.row(0).transpose(), b + 0.5, b + 2);
  };
  check_rule(1, pattern, PresolveFor::interior);
  check_rule(0, pattern);
}

TEST_CASE("presolve undoes a dominated column") {
  check_rule(1, [](Irreducible& s) {
    s.program.row_lower[Irreducible::kRange] = -kInfinity;
    s.add_column(Vector{{0, 0, 0, 0, 1}}, 1, 1, 5);
  });
  check_rule(2, [](Irreducible& s) {
    s.program.row_lower[Irreducible::kRange] = -kInfinity;
    s.add_column(Vector{{0, 0, 0, 0, -1}}, 0, 1, kInfinity);
  });
}

TEST_CASE("presolve undoes duplicate rows") {
  check_rule(1, [](Irreducible& s) {
    const double bound = s.program.row_lower[Irreducible::kRange];
    s.add_row(-2 * s.A.row(Irreducible::kRange).transpose(), -kInfinity, -2 * bound - 1);
  });
}

TEST_CASE("presolve undoes duplicate columns") {
  check_rule(1, [](Irreducible& s) { s.add_column(-2 * s.A.col(0), -2 * s.cost(0), 0, 3); });
  check_rule(1, [](Irreducible& s) { s.add_column(-s.A.col(0), -s.cost(0), 0, kInfinity); });
  check_rule(1, [](Irreducible& s) { s.add_column(2 * s.A.col(0), 2 * s.cost(0) + 1, 1, 3); });
}

TEST_CASE("what presolve suspects is a certificate") {
  Context context;
  Irreducible unreachable(0), opposed(0), summed(0), endless(0), traded(0);
  unreachable.add_row(Vector{{1, 2, 3}}, -kInfinity, -1);
  opposed.add_row(2 * opposed.A.row(0).transpose(), 2 * opposed.program.row_upper[0] + 1, kInfinity);
  const double sum = summed.program.row_lower.head(3).sum() + 1;
  summed.add_row(summed.A.topRows(3).colwise().sum(), sum, sum);
  for (const Program& program : {unreachable.program, opposed.program, summed.program})
    CHECK(Proof(program).farkas_error(
              PresolvedProblem(program, true, true, context).suspected_farkas().value()) < 1e-12);
  endless.add_column(Vector(), -1, 0, kInfinity);
  traded.add_column(-traded.A.col(0), -traded.cost(0) - 1, 0, kInfinity);
  for (const Program& program : {endless.program, traded.program})
    CHECK(Proof(program).ray_error(PresolvedProblem(program, true, true, context).suspected_ray().value()) <
          1e-12);
}

}  // namespace dikin::samples
