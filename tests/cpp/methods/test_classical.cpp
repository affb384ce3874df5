#include <doctest/doctest.h>

#include "methods/classical/classical.hpp"
#include "methods/classical/projector.hpp"
#include "samples.hpp"

namespace dikin::classical {
namespace {

using samples::Matrix;
using samples::sparse;
using Maker = std::unique_ptr<Method> (*)(const Task&, Form, const Options&);
constexpr Maker kMakers[] = {affine_scaling, dual_affine_scaling, karmarkar,
                             barrier,        self_dual,           potential_reduction};

// The optimum is −0.5, at (0.5, 0.5, 0, 0). The last row has no negative entry, so the form is canonical too.
Program triangle() {
  const Vector b{{0, 1}};
  return {sparse(Matrix{{-1, 1, 1, 0}, {1, 1, 0, 1}}),
          Vector{{0, -1, 0, 0}},
          Vector::Zero(4),
          Vector::Constant(4, kInfinity),
          b,
          b};
}

Form own_form(const Program& lp) {
  return {{lp.A, lp.row_lower, lp.c},
          Vector::Zero(4),
          sparse(Matrix::Identity(4, 4)),
          sparse(Matrix::Identity(2, 2))};
}

}  // namespace

TEST_CASE("each classical method reaches the optimum, in every attempt") {
  const Program lp = triangle();
  for (const Maker make : kMakers) {
    for (int run = 0; run < 2 * static_cast<int>(kUsualAttempts.size()); ++run) {
      CAPTURE(run);
      Context context;
      const auto method = make({lp, context, 1e-8, kUsualAttempts[run / 2], true, 1.0}, own_form(lp),
                               {.two_phase = run % 2 == 1});
      method->start();
      while (method->errors().worst() > 1e-8) REQUIRE(method->step());
      CHECK(largest(method->point().x - Vector{{0.5, 0.5, 0, 0}}) < 1e-7);
      CHECK(largest(method->point().y - Vector{{-0.5, -0.5}}) < 1e-7);
    }
  }
}

TEST_CASE("a classical method ends by itself when it can get no better") {
  const Program lp = triangle();
  for (const Maker make : kMakers) {
    Context context;
    const auto method = make({lp, context, 1e-30, {}, true, 1.0}, own_form(lp), {});
    method->start();
    int steps = 0;
    while (steps < 1000 && method->step()) ++steps;
    CHECK(steps < 1000);
  }
}

TEST_CASE("a tiny projection is in the null space to its own precision") {
  const Program lp = triangle();
  Context context;
  Projector projector(lp.A, context);
  const Vector x{{0.5, 0.5, 1e-10, 1e-10}};
  projector.rescale(x);
  Vector y = Vector::Zero(2);
  const Vector u = projector.project(lp.c, y);
  CHECK(u[2] / x[2] == doctest::Approx(0.5));
  CHECK(largest(lp.A.times(x.cwiseProduct(u))) < 1e-11 * largest(u));
}

TEST_CASE("the line search finds a valley, or stops at its limit") {
  const auto slope = [](double length) { return length - 2; };
  CHECK(line_search(slope, 1e6) == doctest::Approx(2).epsilon(0.01));
  CHECK(line_search(slope, 1) == 1);
}

}  // namespace dikin::classical
