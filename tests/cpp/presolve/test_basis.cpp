#include "presolve/basis_check.hpp"
#include "proof/proof.hpp"

namespace dikin::samples {
namespace {

// Bounds of any kind around a value, and a multiplier that is complementary to them and often zero.
struct Planted {
  Planted(double value, Random& random) {
    const auto distance = [&] {
      return std::array{0.0, 0.0, 1.0, 3.0, kInfinity, kInfinity}[random.below(6)];
    };
    lower = value - distance();
    upper = value + distance();
    multiplier = random.below(5) - 2;
    if (multiplier > 0 ? lower < value : upper > value) multiplier = 0;
  }
  double lower, upper, multiplier;
};

// A sparse LP in small integers, full of ties, with some rows and columns that are multiples of others.
Program degenerate_lp(Random& random) {
  const int m = 1 + random.below(9), n = 1 + random.below(12), sparsity = 2 + random.below(3);
  const auto coefficient = [&] { return std::array{-2.0, -1.0, -1.0, 1.0, 1.0, 3.0}[random.below(6)]; };
  Matrix A(m, n);
  for (double& a : A.reshaped()) a = random.below(sparsity) == 0 ? coefficient() : 0;
  for (int j = 1; j < n; ++j) {
    if (random.below(5) > 0) continue;
    A.col(j) = A.col(random.below(j));
    A.col(j) *= coefficient();
  }
  for (int i = 1; i < m; ++i) {
    if (random.below(5) > 0) continue;
    A.row(i) = A.row(random.below(i));
    A.row(i) *= coefficient();
  }
  Program program = make_lp(Vector(n), A, Vector(m), Vector(m));
  Vector x(n), y(m);
  for (int j = 0; j < n; ++j) {
    x[j] = random.below(5) - 2;
    const Planted column(x[j], random);
    std::tie(program.lower[j], program.upper[j], program.c[j]) =
        std::tie(column.lower, column.upper, column.multiplier);
  }
  const Vector activity = program.A.times(x);
  for (int i = 0; i < m; ++i) {
    const Planted row(activity[i], random);
    std::tie(program.row_lower[i], program.row_upper[i], y[i]) =
        std::tie(row.lower, row.upper, row.multiplier);
  }
  program.maximize = random.below(2) == 0;
  program.c = program.sense() * (program.c + program.A.transpose_times(y));
  return program;
}

}  // namespace

TEST_CASE("an optimal basis comes back through presolve on degenerate LPs") {
  for (int seed = 0; seed < 3000; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Program program = degenerate_lp(random);
    Context context;
    const PresolvedProblem presolved(program, seed % 10 > 0, seed % 3 > 0, context,
                                     seed % 4 < 2 ? PresolveFor::crossover : PresolveFor::simplex);
    REQUIRE(!(presolved.suspected_farkas() || presolved.suspected_ray()));
    check_restored_basis(program, presolved, random);
  }
}

TEST_CASE("an optimal point comes back through every rule on degenerate LPs") {
  for (int seed = 0; seed < 1000; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Program program = degenerate_lp(random);
    Context context;
    const PresolvedProblem presolved(program, true, true, context, PresolveFor::interior);
    const Solution vertex =
        solve(presolved.program(), primal_dual(), {.presolve = false, .vertex = true}, context);
    const auto [point, basis] = presolved.restore(vertex.point, vertex.basis.value());
    CHECK(Proof(program).residuals(point).worst() < 1e-9);
    CHECK(std::ranges::count(basis.columns, Place::basic) + std::ranges::count(basis.rows, Place::basic) ==
          program.rows());
  }
}

TEST_CASE("a merged column that is free and nonbasic puts both its parts on bounds") {
  Program program =
      make_lp(Vector{{0, 0, 0}}, Matrix{{1, 2, 1}, {1, 2, -1}}, Vector{{-20, -20}}, Vector{{20, 20}});
  program.lower = Vector{{2, -kInfinity, -1}};
  program.upper = Vector{{kInfinity, 5, 1}};
  Context context;
  const PresolvedProblem presolved(program, true, false, context);
  REQUIRE(presolved.program().columns() == 2);
  const auto [point, basis] = presolved.restore({Vector{{0, 1}}, Vector::Zero(2)},
                                                {{Place::free, Place::upper}, {Place::basic, Place::basic}});
  CHECK(basis.columns == std::vector{Place::lower, Place::upper, Place::upper});
  check_optimal_basis(program, point, basis);
}

}  // namespace dikin::samples
