// CTest runs this suite again for each narrower instruction set.
#include <doctest/doctest.h>

#include <Eigen/Cholesky>
#include <numeric>
#include <set>

#include "kkt/choice.hpp"
#include "kkt/direct/twin_columns.hpp"
#include "samples.hpp"

namespace dikin::samples {
namespace {

void add_column(SparseMatrix& A, const std::set<int>& rows, Random& random) {
  for (const int i : rows) A.push(i, random.coefficient());
  A.end_column();
}

std::set<int> spread(int m, int count, Random& random) {
  std::set<int> rows;
  while (length(rows) < count) rows.insert(random.below(m));
  return rows;
}

// An identity, n columns with about `count` entries within `band` rows, and `full` columns without zeros.
SparseMatrix random_matrix(int m, int n, int count, int band, int full = 0) {
  Random random(m + n);
  SparseMatrix A;
  A.rows = m;
  std::set<int> all;
  for (int i = 0; i < m; ++i) add_column(A, {*all.insert(i).first}, random);
  for (int j = 0; j < n; ++j) {
    const int first = random.below(m - band + 1);
    std::set<int> rows;
    for (int k = 0; k < count; ++k) rows.insert(first + random.below(band));
    add_column(A, rows, random);
  }
  for (int j = 0; j < full; ++j) add_column(A, all, random);
  return A;
}

// m rows with about `count` entries in n columns. All but the first `equations` of them have a slack.
SparseMatrix tall_matrix(int m, int n, int count, int equations = 0) {
  Random random(m + count);
  SparseMatrix by_rows;
  by_rows.rows = n;
  for (int i = 0; i < m; ++i) add_column(by_rows, spread(n, count, random), random);
  SparseMatrix A = by_rows.transposed();
  for (int i = equations; i < m; ++i) add_column(A, {i}, random);
  return A;
}

// The dual's matrix, with a slack for each column of A that is not one itself.
SparseMatrix dual_matrix(const SparseMatrix& A) {
  Indices structural;
  for (int j = 0; j < A.columns(); ++j) {
    if (A.count(j) > 1) structural.push_back(j);
  }
  SparseMatrix dual = A.select(structural).transposed();
  Random random(1);
  for (int i = 0; i < dual.rows; ++i) add_column(dual, {i}, random);
  return dual;
}

// A wide matrix and a tall one on the diagonal, and a few columns that join them.
SparseMatrix wide_and_tall(int size, int count) {
  const SparseMatrix tall = tall_matrix(size, size / 20, count);
  SparseMatrix A = dual_matrix(tall);
  const int shift = A.rows;
  A.rows += tall.rows;
  for (int j = 0; j < tall.columns(); ++j) {
    for (int p = tall.start[j]; p < tall.start[j + 1]; ++p) A.push(shift + tall.index[p], tall.value[p]);
    A.end_column();
  }
  Random random(4);
  for (int j = 0; j < 10; ++j) add_column(A, {random.below(shift), shift + random.below(size)}, random);
  return A;
}

std::vector<double> predictions(const SparseMatrix& A, int threads = 1) {
  std::vector<double> work;
  Context context{.pool = ThreadPool(threads)};
  estimate_system(A, {}, context, [&](double w) { work.push_back(w); });
  return work;
}

struct System {
  System(const SparseMatrix& A, int seed) {
    Random random(seed);
    d = random.vector(A.columns(), 0.1, 10);
    g = random.vector(A.columns());
    r = A.times(random.vector(A.columns()));
  }

  Point solve(KktSystem& equations) const {
    Point answer{Vector(d.size()), Vector(r.size())};
    equations.factor(d, 0);
    equations.solve(g, r, answer.x, answer.y, kAnyAccuracy);
    return answer;
  }

  double row_error(KktSystem& equations, const Point& answer) const {
    Vector rows(r.size());
    equations.times(answer.x, rows);
    return largest(rows - r);
  }

  Point solve_with_eigen(const SparseMatrix& A) const {
    Matrix product = Matrix::Zero(A.rows, A.rows);
    for (int j = 0; j < A.columns(); ++j) {
      const int* rows = A.column(j).data();
      const double* values = A.value.data() + A.start[j];
      for (int p = 0; p < A.count(j); ++p) {
        double *column = &product(0, rows[p]), weight = d[j] * values[p];
        for (int q = p, count = A.count(j); q < count; ++q) column[rows[q]] += weight * values[q];
      }
    }
    const Vector y = Eigen::LLT<Matrix>(product).solve(r + A.times(d.cwiseProduct(g)));
    return {d.cwiseProduct(A.transpose_times(y) - g), y};
  }

  Vector d, g, r;
};

double distance(const Point& a, const Point& b) {
  if (!a.x.allFinite() || !a.y.allFinite()) return kInfinity;
  return std::max(largest(a.x - b.x) / (1 + largest(b.x)), largest(a.y - b.y) / (1 + largest(b.y)));
}

// Without refinement, which would hide a wrong factor, and after a factorisation for another diagonal.
void compare_with_eigen(const SparseMatrix& A, double tolerance = 1e-10) {
  const System system(A, 1);
  const Point expected = system.solve_with_eigen(A);
  for (const int threads : {1, 3}) {
    CAPTURE(threads);
    Context context{.pool = ThreadPool(threads)};
    const auto made = make_system(A, {}, context);
    KktSystem& equations = *made;
    System(A, 2).solve(equations);
    CHECK(distance(system.solve(equations), expected) < tolerance);
  }
}

}  // namespace

TEST_SUITE_BEGIN("factor");

TEST_CASE("a dense factor matches Eigen's at the edges of tiles and panels") {
  for (const int m : {1, 2, 7, 8, 9, 23, 24, 25, 33, 97}) {
    CAPTURE(m);
    compare_with_eigen(random_matrix(m, 0, 0, m, m + 3));
  }
}

TEST_CASE("couplings are in the factor, whichever rows are eliminated") {
  for (const SparseMatrix& A :
       {random_matrix(12, 20, 2, 5), tall_matrix(40, 12, 2), random_matrix(0, 0, 0, 0, 14)}) {
    const int n = A.columns();
    Matrix H = Matrix::Zero(n, n);
    for (int j = 0; j < 14; ++j) {
      for (int i = j % 3; i < j; i += 2) H(i, j) = H(j, i) = 0.005;
    }
    const System system(A, 1);
    Context context;
    const auto made = make_system(A, sparse(H), context);
    KktSystem& equations = *made;
    const Point answer = system.solve(equations);
    const Vector &x = answer.x, &y = answer.y;
    Vector left = A.transpose_times(y) - x.cwiseQuotient(system.d);
    CHECK(largest(left - sparse(H).times(x) - system.g) < 1e-6);
    CHECK(largest(A.times(x) - system.r) < 1e-4);
    equations.add_couplings(x, -1, left);
    CHECK(largest(left - system.g) < 1e-6);
  }
}

TEST_CASE("a diagonal factor matches Eigen's") { compare_with_eigen(random_matrix(20, 0, 0, 1)); }
TEST_CASE("a thin factor matches Eigen's") { compare_with_eigen(random_matrix(120, 100, 2, 5)); }
TEST_CASE("a banded factor matches Eigen's") { compare_with_eigen(random_matrix(200, 200, 6, 40)); }

TEST_CASE("a factor large enough for threads and the widest kernels matches Eigen's") {
  compare_with_eigen(random_matrix(400, 500, 7, 400));
}

TEST_CASE("long columns of unlike patterns share a panel, and the answer matches Eigen's") {
  // Each column draws its rows from one of several sets, so a panel has pairs of rows that the factor lacks.
  const int m = 400;
  SparseMatrix A = random_matrix(m, 0, 0, 1);
  Random random(5);
  for (int j = 0; j < 300; ++j) {
    std::set<int> rows;
    for (int k = 0; k < 30; ++k)
      rows.insert(k < 20 ? m - 1 - random.below(40) : 12 * (j % 30) + random.below(12));
    add_column(A, rows, random);
  }
  compare_with_eigen(A);
}

TEST_CASE("dense columns stay out of the factor, and the answer matches Eigen's") {
  compare_with_eigen(random_matrix(200, 100, 2, 5, 3), 1e-8);
  Context context{.memory_limit = [] { return 1e7; }};
  CHECK_NOTHROW(make_system(random_matrix(5000, 0, 0, 1, 2), {}, context));
}

TEST_CASE("a tall matrix loses its rows first, and the answer matches Eigen's") {
  for (const int count : {3, 20, 40}) {
    CAPTURE(count);
    compare_with_eigen(tall_matrix(600, 40, count), 1e-7);
  }
}

TEST_CASE("a matrix that is both wide and tall matches Eigen's") {
  compare_with_eigen(wide_and_tall(700, 4), 1e-7);
}

TEST_CASE("a column and its multiple cost as much as one, and the answer matches Eigen's") {
  const SparseMatrix half = random_matrix(40, 0, 0, 1, 30);
  SparseMatrix A = half;
  for (int j = half.rows; j < half.columns(); ++j) {
    for (int p = half.start[j]; p < half.start[j + 1]; ++p)
      A.push(half.index[p], (j % 2 == 0 ? -1 : 4) * half.value[p]);
    A.end_column();
  }
  A.value[A.entries() - 2] *= 1 + 1e-15;
  CHECK(TwinColumns(A).seconds().size() == 29);
  CHECK(predictions(A).back() < 0.8 * predictions(random_matrix(40, 0, 0, 1, 60)).back());
  compare_with_eigen(A);

  const System system(A, 1);
  Context context;
  const auto made = make_system(A, {}, context);
  KktSystem& equations = *made;
  Point answer = system.solve(equations);
  equations.meet_rows(system.g, system.r, answer.x, answer.y, 1e-12);
  CHECK(system.row_error(equations, answer) <= 10 * 1e-12);
  CHECK(distance(answer, system.solve_with_eigen(A)) < 1e-10);
  Vector rows(A.rows), columns(A.columns());
  equations.times(system.g, rows);
  equations.transpose_times(system.r, columns);
  CHECK(largest(rows - A.times(system.g)) + largest(columns - A.transpose_times(system.r)) < 1e-11);
}

TEST_CASE("equations that go before their columns are met after refinement") {
  const SparseMatrix A = tall_matrix(700, 60, 4, 30);
  const System system(A, 1);
  Context context;
  const auto made = make_system(A, {}, context);
  KktSystem& equations = *made;
  Point answer = system.solve(equations);
  equations.meet_rows(system.g, system.r, answer.x, answer.y, 1e-11);
  CHECK(system.row_error(equations, answer) <= 10 * 1e-11);
  CHECK(distance(answer, system.solve_with_eigen(A)) < 1e-8);
}

TEST_CASE("a report that refinement has failed in the rows makes the next factor meet them better") {
  const SparseMatrix A = tall_matrix(700, 60, 4, 30);
  const System system(A, 1);
  Context context;
  const auto equations = make_system(A, {}, context);
  const auto row_error = [&] { return system.row_error(*equations, system.solve(*equations)); };
  const double first = row_error();
  equations->report({1e3, 1}, {10, 0.1});
  const double second = row_error();
  CHECK(second < 0.2 * first);
  equations->report({1, 1e3}, {0.1, 10});
  CHECK(row_error() > 5 * second);
}

TEST_CASE("a matrix and its dual's cost about the same") {
  for (const SparseMatrix& A :
       {tall_matrix(10'000, 150, 8), tall_matrix(3000, 50, 50), wide_and_tall(6000, 4)}) {
    const double work = predictions(A).back(), dual = predictions(dual_matrix(A)).back();
    CHECK(work < 1.5 * dual);
    CHECK(dual < 1.5 * work);
    CHECK(work < 100.0 * A.entries());
  }
}

TEST_CASE("the predicted work ignores the threads, and may end the analysis before any large allocation") {
  const SparseMatrix A = random_matrix(2000, 4000, 6, 2000);
  const std::vector<double> work = predictions(A);
  REQUIRE(work.size() >= 2);
  CHECK(work.front() < work.back());
  CHECK(predictions(A, 4) == work);

  Context context{.log = [](auto topic, auto) { CHECK(topic == "ordering"); }};
  CHECK_THROWS_AS(estimate_system(A, {}, context, [](double) { throw std::range_error("abandoned"); }),
                  std::range_error);
}

TEST_CASE("plans that are ordered side by side give the predictions of one thread") {
  for (const SparseMatrix& A : {wide_and_tall(3000, 4), random_matrix(900, 1200, 5, 900, 2)})
    CHECK(predictions(A, 4) == predictions(A));
}

TEST_CASE("the memory check counts more than the factor's entries") {
  // The factor takes 3 MB. The slots of the columns' outer products take 90.
  const SparseMatrix A = random_matrix(800, 30'000, 40, 800);
  Context tight{.memory_limit = [] { return 7e7; }}, roomy{.memory_limit = [] { return 3e8; }};
  CHECK_THROWS_AS(make_system(A, {}, tight), OutOfMemory);
  CHECK_NOTHROW(make_system(A, {}, roomy));
}

TEST_CASE("a factor that does not fit is a finding of the estimate, and no exception") {
  const SparseMatrix A = random_matrix(6000, 12'000, 6, 6000), none;
  Context tight{.memory_limit = [] { return 7e7; }};
  const Estimate<KktSystem> estimate = estimate_system(A, none, tight, {});
  CHECK(estimate.does_not_fit);
  CHECK_THROWS_AS(estimate.construct_or_throw(), OutOfMemory);
}

TEST_CASE("the duals' proximal term is in the factor, whichever rows are eliminated") {
  for (const SparseMatrix& A : {random_matrix(12, 20, 2, 5), tall_matrix(600, 40, 3)}) {
    const System system(A, 1);
    Context context;
    const auto equations = make_system(A, {}, context);
    Vector x, y;
    equations->factor(system.d, 0.5);
    equations->solve(system.g, system.r, x, y, kAnyAccuracy);
    CHECK(largest(A.times(x) + 0.5 * y - system.r) < 1e-6);
  }
}

TEST_CASE("dependent and empty rows leave x as it is without them") {
  const SparseMatrix A = random_matrix(40, 60, 4, 40);
  SparseMatrix by_rows = A.transposed();
  by_rows.end_column();
  Indices rows(A.rows + 1);
  std::iota(rows.begin(), rows.end(), 0);
  rows.insert(rows.end(), {3, 3, 17, 39});
  const SparseMatrix repeated = by_rows.select(rows).transposed();

  Context context;
  const auto made = make_system(repeated, {}, context);
  KktSystem& equations = *made;
  const System system(repeated, 1);
  Point answer = system.solve(equations);
  equations.meet_rows(system.g, system.r, answer.x, answer.y, 1e-10);
  CHECK(system.row_error(equations, answer) <= 10 * 1e-10);
  CHECK(largest(answer.x - System(A, 1).solve_with_eigen(A).x) < 1e-8);
}

TEST_CASE("refinement meets the rows when the diagonal spans twelve orders") {
  for (const int full : {0, 3}) {
    const SparseMatrix A = random_matrix(200, 200, 3, 10, full);
    System system(A, 1);
    Random random(2);
    for (double& d : system.d) d = std::pow(10.0, random.between(-6, 6));
    Context context;
    const auto made = make_system(A, {}, context);
    KktSystem& equations = *made;
    Point answer = system.solve(equations);
    equations.meet_rows(system.g, system.r, answer.x, answer.y, 1e-10);
    CHECK(system.row_error(equations, answer) <= 10 * 1e-10);
    CHECK(largest(A.times(answer.x) - system.r) < 1e-9);
  }
}

TEST_CASE("threads change no bit of an answer") {
  SparseMatrix A;
  Random random(3);
  SUBCASE("a band") { A = random_matrix(2000, 2000, 8, 70); }
  SUBCASE("many thin subtrees") {
    A = random_matrix(20'000, 9000, 3, 12);
    for (int j = 0; j < 20; ++j) add_column(A, spread(A.rows, 16, random), random);
  }
  SUBCASE("rows first") { A = tall_matrix(30'000, 300, 5); }
  SUBCASE("wide and tall") { A = wide_and_tall(10'000, 4); }
  SUBCASE("many slots") { A = random_matrix(3000, 40'000, 5, 400); }
  SUBCASE("a short block in batches") { A = random_matrix(60, 0, 0, 1, 7600); }
  SUBCASE("tall panels") { A = random_matrix(700, 1500, 6, 700); }
  const System system(A, 1);
  Context alone, shared{.pool = ThreadPool(4)};
  const auto one = make_system(A, {}, alone), four = make_system(A, {}, shared);
  const Point answer = system.solve(*four);
  CHECK(largest(A.times(answer.x) - system.r) < 1e-9);
  CHECK(distance(answer, system.solve(*one)) == 0);
}

TEST_CASE("the fast products equal the plain ones") {
  SparseMatrix floats = random_matrix(61, 3000, 4, 61);
  for (double& value : floats.value) value = static_cast<float>(value);
  for (const SparseMatrix& A : {random_matrix(61, 90, 3, 61), random_matrix(61, 20, 3, 61, 101), floats,
                                random_matrix(1300, 0, 0, 1, 96)}) {
    Context context;
    const auto made = make_system(A, {}, context);
    KktSystem& equations = *made;
    const System system(A, 1);
    Vector rows(A.rows), columns(A.columns());
    equations.times(system.g, rows);
    equations.transpose_times(system.r, columns);
    CHECK(largest(rows - A.times(system.g)) < 1e-11);
    CHECK(largest(columns - A.transpose_times(system.r)) < 1e-9);
  }
}

TEST_SUITE_END();

}  // namespace dikin::samples
