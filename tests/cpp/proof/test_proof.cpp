#include <doctest/doctest.h>

#include "proof/proof.hpp"
#include "samples.hpp"

namespace dikin::samples {

TEST_CASE("each residual sees its own fault") {
  Program program = optimal_lp();
  const Vector x{{500, 500}}, y{{-1, -1}};
  const Proof proof(program);
  CHECK(proof.residuals({x, y}).worst() < 1e-14);
  CHECK(proof.residuals({Vector{{500, 501}}, y}).primal > 1e-4);
  CHECK(proof.residuals({Vector{{-1, 500}}, y}).primal > 0.1);
  CHECK(proof.residuals({x, -y}).dual > 0.1);
  const Residuals inside = proof.residuals({0.99 * x, y});
  CHECK(inside.primal == 0);
  CHECK(inside.gap == doctest::Approx(0.01).epsilon(0.001));
  CHECK(proof.residuals({Vector{{kNotANumber, 500}}, y}).worst() == kInfinity);
  CHECK(proof.residuals({x, Vector{{-1, kNotANumber}}}).worst() == kInfinity);

  program.c = -program.c;
  program.maximize = true;
  CHECK(Proof(program).residuals({x, -y}).worst() < 1e-14);
  CHECK(Proof(program).residuals({x, y}).dual > 0.1);
}

TEST_CASE("a point so far out that its digits are lost is in doubt") {
  const Program program = make_lp(Vector{{0, 0}}, Matrix{{1, -1}, {1, -1}}, Vector{{1, 0}}, Vector{{1, 0}});
  CHECK(Proof(program).doubt(Vector{{1e17, 1e17}}) > 0.1);
}

TEST_CASE("full columns give the errors that sparse ones do") {
  const Program program = partly_full_lp(), reversed = with_columns_reversed(program);
  REQUIRE((program.A.is_full(1) && !program.A.is_full(0) && !reversed.A.is_full(1)));
  Random random(1);
  const Point point{random.vector(program.columns(), 0, 1), random.vector(program.rows())};
  const Residuals full = Proof(program).residuals(point), plain = Proof(reversed).residuals(point);
  for (const auto error : {&Residuals::primal, &Residuals::dual, &Residuals::gap})
    CHECK(full.*error / plain.*error == doctest::Approx(1).epsilon(1e-12));
  CHECK(EntrySizes(program.A).row == EntrySizes(reversed.A).row);
  CHECK(EntrySizes(program.A).column == EntrySizes(reversed.A).column);
}

TEST_CASE("a Farkas vector passes in any scale, and only with the right signs") {
  const Program program = infeasible_lp();
  const Proof proof(program);
  for (const double scale : {1e-30, 1.0, 1e30}) CHECK(proof.farkas_error(scale * Vector{{1, -1}}) == 0);
  for (const Vector& y : {Vector{{-1, 1}}, Vector{{0, 0}}, Vector{{1, 0}}, Vector{{1, kNotANumber}}})
    CHECK(proof.farkas_error(y) > 0.1);
}

TEST_CASE("a ray passes in any scale, and only if it gains and stays inside") {
  Program program = unbounded_lp();
  const Proof proof(program);
  for (const double scale : {1e-30, 1.0, 1e30}) CHECK(proof.ray_error(scale * Vector{{1, 1}}) == 0);
  for (const Vector& ray : {Vector{{-1, -1}}, Vector{{0, 0}}, Vector{{0, 1}}, Vector{{1, kInfinity}}})
    CHECK(proof.ray_error(ray) > 0.1);
  program.maximize = true;
  CHECK(Proof(program).ray_error(Vector{{1, 1}}) > 0.1);
}

TEST_CASE("bounds cross if no number lies between them") {
  Program program = optimal_lp();
  program.upper[0] = 0;
  CHECK_FALSE(bounds_cross(program));
  program.upper[0] = -1e-300;
  CHECK(bounds_cross(program));
  program = optimal_lp();
  program.row_upper[1] = -kInfinity;
  CHECK(bounds_cross(program));
}

}  // namespace dikin::samples
