#include <doctest/doctest.h>

#include "model/proof.hpp"
#include "samples.hpp"

namespace dikin::samples {

TEST_CASE("each residual sees its own fault") {
  Lp lp = optimal_lp();
  const Vector x{{500, 500}}, y{{-1, -1}};
  const Proof proof(lp);
  CHECK(proof.residuals({x, y}).worst() < 1e-14);
  CHECK(proof.residuals({Vector{{500, 501}}, y}).primal > 1e-4);
  CHECK(proof.residuals({Vector{{-1, 500}}, y}).primal > 0.1);
  CHECK(proof.residuals({x, -y}).dual > 0.1);
  const Residuals inside = proof.residuals({0.99 * x, y});
  CHECK(inside.primal == 0);
  CHECK(inside.gap == doctest::Approx(0.01).epsilon(0.001));
  CHECK(proof.residuals({Vector{{kNotANumber, 500}}, y}).worst() == kInfinity);
  CHECK(proof.residuals({x, Vector{{-1, kNotANumber}}}).worst() == kInfinity);

  lp.c = -lp.c;
  lp.maximize = true;
  CHECK(Proof(lp).residuals({x, -y}).worst() < 1e-14);
  CHECK(Proof(lp).residuals({x, y}).dual > 0.1);
}

TEST_CASE("a point so far out that its digits are lost is in doubt") {
  const Lp lp = make_lp(Vector{{0, 0}}, Matrix{{1, -1}, {1, -1}}, Vector{{1, 0}}, Vector{{1, 0}});
  CHECK(Proof(lp).doubt(Vector{{1e17, 1e17}}) > 0.1);
}

TEST_CASE("full columns give the errors that sparse ones do") {
  const Lp lp = partly_full_lp(), reversed = with_columns_reversed(lp);
  REQUIRE((lp.A.is_full(1) && !lp.A.is_full(0) && !reversed.A.is_full(1)));
  Random random(1);
  const Point point{random.vector(lp.columns(), 0, 1), random.vector(lp.rows())};
  const Residuals full = Proof(lp).residuals(point), plain = Proof(reversed).residuals(point);
  for (const auto error : {&Residuals::primal, &Residuals::dual, &Residuals::gap})
    CHECK(full.*error / plain.*error == doctest::Approx(1).epsilon(1e-12));
  CHECK(EntrySizes(lp.A).row == EntrySizes(reversed.A).row);
  CHECK(EntrySizes(lp.A).column == EntrySizes(reversed.A).column);
}

TEST_CASE("a Farkas vector passes in any scale, and only with the right signs") {
  const Lp lp = infeasible_lp();
  const Proof proof(lp);
  for (const double scale : {1e-30, 1.0, 1e30}) CHECK(proof.farkas_error(scale * Vector{{1, -1}}) == 0);
  for (const Vector& y : {Vector{{-1, 1}}, Vector{{0, 0}}, Vector{{1, 0}}, Vector{{1, kNotANumber}}})
    CHECK(proof.farkas_error(y) > 0.1);
}

TEST_CASE("a ray passes in any scale, and only if it gains and stays inside") {
  Lp lp = unbounded_lp();
  const Proof proof(lp);
  for (const double scale : {1e-30, 1.0, 1e30}) CHECK(proof.ray_error(scale * Vector{{1, 1}}) == 0);
  for (const Vector& ray : {Vector{{-1, -1}}, Vector{{0, 0}}, Vector{{0, 1}}, Vector{{1, kInfinity}}})
    CHECK(proof.ray_error(ray) > 0.1);
  lp.maximize = true;
  CHECK(Proof(lp).ray_error(Vector{{1, 1}}) > 0.1);
}

TEST_CASE("bounds cross if no number lies between them") {
  Lp lp = optimal_lp();
  lp.upper[0] = 0;
  CHECK_FALSE(bounds_cross(lp));
  lp.upper[0] = -1e-300;
  CHECK(bounds_cross(lp));
  lp = optimal_lp();
  lp.row_upper[1] = -kInfinity;
  CHECK(bounds_cross(lp));
}

}  // namespace dikin::samples
