#include <doctest/doctest.h>

#include <numeric>
#include <random>

#include "linalg/lu/basis_factor.hpp"

namespace dikin::lu {
namespace {

// Random columns, of which every fifth repeats the one before, and then −I.
SparseMatrix random_columns(int m, int n, double density, std::mt19937& random) {
  std::uniform_real_distribution<double> uniform;
  SparseMatrix A;
  A.rows = m;
  for (int j = 0; j < n; ++j) {
    if (j % 5 == 4) {
      for (int p = A.start[j - 1]; p < A.start[j]; ++p) A.push(A.index[p], -2 * A.value[p]);
    } else {
      for (int i = 0; i < m; ++i) {
        if (uniform(random) < density) A.push(i, (uniform(random) < 0.5 ? -1 : 1) * (0.5 + uniform(random)));
      }
    }
    A.end_column();
  }
  for (int i = 0; i < m; ++i) {
    A.push(i, -1);
    A.end_column();
  }
  return A;
}

Vector spread(const Line& line, int size) {
  Vector v = Vector::Zero(size);
  for (const auto [k, value] : line) v[k] = value;
  return v;
}

// The largest residual of a solve with column j, and of a transposed one with basic column k.
double solve_error(BasisFactor& factor, const SparseMatrix& A, int j, int k) {
  Line line;
  factor.solve_column(j, line);
  Vector x = spread(line, A.columns());
  x[j] -= 1;
  double error = largest(A.times(x)) / (1 + largest(x));
  factor.solve_row(k, line);
  const Vector y = spread(line, A.rows);
  for (const int basic : factor.basic_columns()) {
    error = std::max(error, std::abs(A.column_dot(basic, y) - (basic == k ? 1 : 0)) / largest(y));
  }
  return error;
}

// Brings in a random column, on its largest pivot.
void exchange_at_random(BasisFactor& factor, const SparseMatrix& A, std::mt19937& random) {
  const int entering = static_cast<int>(random() % A.columns());
  Line column;
  factor.solve_column(entering, column);
  if (factor.is_basic(entering) || column.empty()) return;
  const auto smaller = [](Entry a, Entry b) { return std::abs(a.value) < std::abs(b.value); };
  const auto [leaving, expected] = *std::max_element(column.begin(), column.end(), smaller);
  const double pivot = factor.pivot(entering, leaving);
  REQUIRE(pivot == doctest::Approx(expected));
  factor.exchange(entering, leaving, pivot);
}

TEST_CASE("a basis factor picks independent columns, and stays accurate through exchanges") {
  std::mt19937 random(1);
  Watch watch;
  for (const auto& [m, n] : {std::pair{1, 3}, {9, 4}, {70, 70}, {130, 300}}) {
    for (const double density : {0.02, 0.08, 0.9}) {
      const SparseMatrix A = random_columns(m, n, density, random);
      Indices candidates(n);
      std::iota(candidates.begin(), candidates.end(), 0);
      BasisFactor factor(A);
      factor.factor(candidates, 1e-7, watch);
      for (int j = 4; j < n; j += 5) CHECK_FALSE((factor.is_basic(j) && factor.is_basic(j - 1)));
      for (int step = 0; step < 60; ++step) {
        if (factor.is_worn()) factor.factor(factor.basic_columns(), 1e-11, watch);
        const int entering = static_cast<int>(random() % A.columns());
        REQUIRE(length(factor.basic_columns()) == m);
        REQUIRE(solve_error(factor, A, entering, factor.basic_columns()[random() % m]) < 1e-10);
        exchange_at_random(factor, A, random);
      }
    }
  }
}

TEST_CASE("long columns beside a chain of short ones are factored in linear work") {
  constexpr int kRows = 3000, kLong = 5;
  std::mt19937 random(3);
  SparseMatrix A;
  A.rows = kRows;
  for (int j = 0; j < kRows; A.end_column(), ++j) {
    // Small whole numbers make some entries cancel, and the gaps make fill.
    for (int i = 0; j < kLong && i < kRows; ++i) {
      if (const int value = static_cast<int>(random() % 3) - 1; value != 0) A.push(i, value);
    }
    if (j < kLong) continue;
    A.push(j - 1, 1);
    A.push(j, -1);
  }
  for (int i = 0; i < kRows; A.end_column(), ++i) A.push(i, -1);
  Indices candidates(kRows);
  std::iota(candidates.begin(), candidates.end(), 0);
  BasisFactor factor(A);
  Watch watch;
  factor.factor(candidates, 1e-7, watch);
  CHECK(factor.take_work() < 50 * A.entries());
  CHECK(factor.is_basic(0));
  for (int i = 0; i < kRows; i += 100) CHECK(solve_error(factor, A, kRows + i, kLong + i) < 1e-9);
}

TEST_CASE("a line keeps its entries as it grows") {
  lu::Line line{{0, 0.0}};
  for (int k = 1; k < 100; ++k) line.push_back({k, 2.0 * k});
  REQUIRE(line.size() == 100);
  int k = 0;
  for (const auto [index, value] : line) CHECK((index == k++ && value == 2.0 * index));
}

TEST_CASE("a pair of solves gives what each gives alone") {
  std::mt19937 random(2);
  Watch watch;
  const SparseMatrix A = random_columns(90, 200, 0.05, random);
  BasisFactor factor(A);
  factor.factor({}, 1e-7, watch);
  const Line b{{3, 1.5}, {70, -2}};
  for (int step = 0; step < 80; ++step) {
    exchange_at_random(factor, A, random);
    Line first, second;
    PairLine both;
    factor.solve_column(step, first);
    factor.solve(b, second);
    factor.solve_column(step, b, both);
    Vector error = spread(first, A.columns()), other_error = spread(second, A.columns());
    for (const auto& [k, pair] : both) {
      error[k] -= pair[0];
      other_error[k] -= pair[1];
    }
    REQUIRE(largest(error) + largest(other_error) < 1e-11);
  }
}

TEST_CASE("updated factors take new rows and columns without an elimination") {
  std::mt19937 random(3);
  Watch watch;
  const SparseMatrix whole = random_columns(70, 120, 0.08, random);
  const auto part = [&](int m, int n) {
    SparseMatrix A;
    A.rows = m;
    for (int k = 0; k < n + m; ++k) {
      const int j = k < n ? k : 120 + k - n;
      for (int p = whole.start[j]; p < whole.start[j + 1]; ++p) {
        if (whole.index[p] < m) A.push(whole.index[p], whole.value[p]);
      }
      A.end_column();
    }
    return A;
  };
  int m = 55, n = 90;
  SparseMatrix A = part(m, n);
  BasisFactor factor(A);
  factor.factor({0, 1, 2, 3, 5, 6, 7, 8}, 1e-7, watch);
  for (const auto& [more_rows, more_columns] : {std::pair{1, 0}, {0, 10}, {14, 20}}) {
    for (int step = 0; step < 15; ++step) exchange_at_random(factor, A, random);
    Indices new_column(n + m);
    for (int k = 0; k < n + m; ++k) new_column[k] = k < n ? k : k + more_columns;
    A = part(m += more_rows, n += more_columns);
    const int updates = factor.updates();
    factor.adapt(new_column);
    CHECK(factor.updates() == updates);
    for (const int k : factor.basic_columns())
      REQUIRE(solve_error(factor, A, static_cast<int>(random() % n), k) < 1e-10);
  }
}

}  // namespace
}  // namespace dikin::lu
