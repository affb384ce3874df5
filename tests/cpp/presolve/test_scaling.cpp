#include <doctest/doctest.h>

#include "presolve/presolved_problem.hpp"
#include "samples.hpp"

namespace dikin::samples {

TEST_CASE("scaling brings coefficients near 1, and changes no digit") {
  const Vector b{{7e-9, 3e12}};
  const Program program =
      make_lp(Vector{{3e-4, 5e4, 7}}, Matrix{{1e-14, 3e-6, 2e-10}, {2e6, 1e14, 3e10}}, b, b);
  Context context;
  const PresolvedProblem presolved(program, false, true, context);
  for (int p = 0, exponent = 0; p < program.A.entries(); ++p) {
    const double scaled = presolved.program().A.value[p];
    CHECK((scaled > 0.05 && scaled < 4));
    CHECK(std::frexp(scaled, &exponent) == std::frexp(program.A.value[p], &exponent));
  }
  const Vector x{{1, 2, 3}}, y{{4, 5}};
  const Point restored = presolved.restore({x, y});
  CHECK(presolved.program().c.dot(x) / presolved.objective_scale() / program.c.dot(restored.x) ==
        doctest::Approx(1));
  CHECK(presolved.program().row_lower.dot(y) / presolved.objective_scale() / b.dot(restored.y) ==
        doctest::Approx(1));
}

TEST_CASE("full columns are scaled as sparse ones are") {
  const Program program = partly_full_lp(), reversed = with_columns_reversed(program);
  Context context;
  const PresolvedProblem full(program, false, true, context), plain(reversed, false, true, context);
  CHECK(full.program().A.value != program.A.value);
  CHECK(with_columns_reversed(full.program()).A.value == plain.program().A.value);
}

TEST_CASE("dust among the costs sets no scale") {
  const Program program =
      make_lp(Vector{{1, 1e-17, 2, 3e-18}}, Matrix::Ones(1, 4), Vector::Ones(1), Vector::Ones(1));
  Context context;
  CHECK(largest(PresolvedProblem(program, false, true, context).program().c) <= 4);
}

TEST_CASE("scaling stays finite on extreme, empty and zero data") {
  const Vector b = Vector::Zero(3);
  const Program program = make_lp(Vector::Zero(3), Matrix{{1e-300, 0, 0}, {0, 1e300, 0}, {0, 0, 0}}, b, b);
  Context context;
  const PresolvedProblem presolved(program, false, true, context);
  const Point scales = presolved.restore({Vector::Ones(3), Vector::Ones(3)});
  for (const Vector& values : {scales.x, scales.y, to_vector(presolved.program().A.value)}) {
    for (const double value : values) CHECK(std::isnormal(value));
  }
}

}  // namespace dikin::samples
