#include <doctest/doctest.h>

#include "linalg/sparse/sliced_columns.hpp"
#include "samples.hpp"

namespace dikin::samples {
namespace {

template <class Length>
SparseMatrix with_lengths(int columns, bool as_floats, const Length& length_of) {
  Random random(columns);
  SparseMatrix A;
  A.rows = 200;
  for (int j = 0; j < columns; A.end_column(), ++j) {
    for (int k = 0, first = random.below(A.rows); k < length_of(j); ++k)
      A.push((first + k) % A.rows, as_floats ? 1 + random.below(9) : random.coefficient() / 3);
  }
  return A;
}

}  // namespace

TEST_CASE("sliced columns multiply as plain ones do, whatever their lengths and order") {
  ThreadPool pool(2);
  const Vector x = Random(1).vector(200);
  for (const int columns : {0, 1, 3, 4, 7, 130, 5001}) {
    for (const bool as_floats : {false, true}) {
      const auto rising = [&](int j) { return 100 * j / columns; };
      const auto mixed = [](int j) { return j % 11 == 0 ? 63 + j % 5 : j * 7 % 9; };
      for (const SparseMatrix& A :
           {with_lengths(columns, as_floats, rising), with_lengths(columns, as_floats, mixed)}) {
        Vector result = Vector::Constant(columns, kNotANumber);
        SlicedColumns(A).multiply(x.data(), result.data(), pool);
        CHECK(result.allFinite());
        CHECK(largest(result - A.transpose_times(x)) < 1e-12);
      }
    }
  }
}

}  // namespace dikin::samples
