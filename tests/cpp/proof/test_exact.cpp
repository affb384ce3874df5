#include <doctest/doctest.h>

#include "proof/exact/implied_bounds.hpp"
#include "proof/exact/rank.hpp"
#include "samples.hpp"
#include "support/accurate_sum.hpp"

namespace dikin::samples {

TEST_CASE("an accurate sum keeps what cancellation leaves, and owns up to what it loses") {
  exact::AccurateSum sum;
  sum.add_product(0.1, 10);
  sum.add(-1);
  CHECK(sum.result().middle == 0x1p-54);
  CHECK(sum.result().radius == 0);

  exact::AccurateSum wide;
  for (const double term : {1e200, 1e100, 1.0, 1e-100, 1e-200, -1e200, -1e100, -1.0, -1e-100}) wide.add(term);
  CHECK(std::abs(wide.result().middle - 1e-200) <= wide.result().radius);

  exact::AccurateSum tiny;
  tiny.add_product(1e-200, 1e-200);
  CHECK(tiny.result().may_be_positive());
}

TEST_CASE("the exact rank sees the last bit, and is not fooled by one prime") {
  Watch watch;
  exact::Budget budget{watch, 1'000'000};
  CHECK(exact::has_rank_at_most(sparse(Matrix{{0.1, 0.4}, {0.7, 2.8}}), 1, budget));
  CHECK_FALSE(exact::has_rank_at_most(sparse(Matrix{{0.1, 0.3}, {0.7, 2.1}}), 1, budget));
  CHECK_FALSE(exact::has_rank_at_most(sparse(Matrix{{1, 1}, {1, 0x1p31}}), 1, budget));
  budget.left = 10;
  CHECK_THROWS_AS(exact::has_rank_at_most(sparse(Matrix::Ones(3, 3)), 1, budget), exact::OverBudget);
}

TEST_CASE("implied bounds are rounded outwards") {
  Watch watch;
  exact::Budget budget{watch, 1'000};
  const Program program = make_lp(Vector::Zero(3), Matrix{{3, 0, 0}, {-1, 1, 0}, {0, 1, -1}},
                                  Vector::Constant(3, -kInfinity), Vector{{1, 2, 0}});
  const Vector upper = exact::implied_bounds(program, budget).upper;
  CHECK(std::fma(3, upper[0], -1) >= 0);
  CHECK(upper[1] == doctest::Approx(7.0 / 3));
  CHECK(upper[2] == kInfinity);
}

}  // namespace dikin::samples
