// The method runs here without presolve, scaling or a second attempt, any of which would hide a fault in it.
// Without the part of the method that a test names, the iterations are well above its ceiling.
#include <doctest/doctest.h>

#include <cmath>

#include "methods/primal_dual/primal_dual.hpp"
#include "proof/proof.hpp"
#include "samples.hpp"

namespace dikin::mehrotra {
namespace {

using samples::Matrix;
using samples::Random;

constexpr int kSeeds = 12, kGaveUp = 100;

int iterations(const Program& program) {
  constexpr double kTol = 1e-8;
  Context context;
  const Proof proof(program);
  const auto method = primal_dual().estimate({program, context, kTol, {}, true, 1.0}, {}).construct();
  method->start();
  int count = 0;
  for (; method->errors().gap > kTol || proof.residuals(method->point()).worst() > kTol; ++count) {
    if (count == kGaveUp || !method->step()) return kGaveUp;
  }
  return count;
}

template <class Family>
double mean_iterations(const Family& family) {
  int total = 0;
  for (int seed = 0; seed < kSeeds; ++seed) {
    Random random(seed);
    total += iterations(family(random));
  }
  return static_cast<double>(total) / kSeeds;
}

Matrix random_matrix(Random& random, int rows, int columns) {
  return random.vector(rows * columns).reshaped(rows, columns);
}

// min c·x over A x ≥ b, where the first variables are free and the others nonnegative.
Program covering(const Vector& c, const Matrix& A, const Vector& b, Eigen::Index free) {
  Program program = samples::make_lp(c, A, b, Vector::Constant(b.size(), kInfinity));
  program.lower.head(free).setConstant(-kInfinity);
  return program;
}

// The least sum of t over −E t ≤ X β − y ≤ E t.
Program fit(const Matrix& X, const Vector& y, const Matrix& E) {
  Matrix A(2 * X.rows(), X.cols() + E.cols());
  A << X, E, -X, E;
  Vector c = Vector::Ones(A.cols()), b(A.rows());
  c.head(X.cols()).setZero();
  b << y, -y;
  return covering(c, A, b, A.cols());
}

// Least absolute deviations, where two columns are sums of others to within `noise`.
auto collinear_fit(double noise) {
  return [=](Random& random) {
    Matrix X = random_matrix(random, 40, 6);
    X.rightCols(2) = noise * X.rightCols(2) + X.leftCols(2) + X.middleCols(2, 2);
    return fit(X, random.vector(40), Matrix::Identity(40, 40));
  };
}

// The best polynomial for a smooth function. Its error is tiny, so every row is nearly active.
auto minimax_fit(int terms) {
  return [=](Random& random) {
    const Vector t = Vector::LinSpaced(21, -1, 1);
    Matrix V = Matrix::Ones(t.size(), terms);
    for (int k = 1; k < V.cols(); ++k) V.col(k) = V.col(k - 1).cwiseProduct(t);
    return fit(V, (random.between(0.5, 2) * t).array().exp(), Vector::Ones(t.size()));
  };
}

// Equations of which two are sums of others to within `noise`.
auto nearly_dependent_rows(double noise) {
  return [=](Random& random) {
    Matrix A = random_matrix(random, 12, 30);
    A.bottomRows(2) = noise * A.bottomRows(2) + A.topRows(2) + A.middleRows(2, 2);
    const Vector b = A * random.vector(30, 0, 1);
    return samples::make_lp(random.vector(30, 0, 1), A, b, b);
  };
}

// A separating plane for points that differ only by `spread`, so its weights are far larger than the data.
auto classifier(double spread, double penalty) {
  return [=](Random& random) {
    constexpr int kPoints = 40, kFeatures = 5;
    const Matrix X = random_matrix(random, kPoints, kFeatures);
    const Vector label = (X * random.vector(kFeatures) + 0.2 * random.vector(kPoints)).cwiseSign();
    const Matrix signed_X = label.asDiagonal() * (1 + spread * X.array()).matrix();
    Matrix A(kPoints, 1 + 2 * kFeatures + kPoints);
    A << label, signed_X, -signed_X, Matrix::Identity(kPoints, kPoints);
    Vector c(A.cols());
    c << 0, Vector::Constant(2 * kFeatures, spread), Vector::Constant(kPoints, penalty);
    return covering(c, A, Vector::Ones(kPoints), 1);
  };
}

// The values of a Markov decision process, which are about 1 / (1 − discount) times its rewards.
auto decisions(double discount) {
  return [=](Random& random) {
    constexpr int kStates = 20, kActions = 3;
    Matrix P = random_matrix(random, kStates * kActions, kStates).array().abs().pow(40);
    P.array().colwise() /= P.array().rowwise().sum();
    const Matrix A = Matrix::Identity(kStates, kStates).replicate(kActions, 1) - discount * P;
    return covering(Vector::Ones(kStates), A, random.vector(kStates * kActions, 0, 1), kStates);
  };
}

// A sparse covering LP whose costs and coefficients span this many powers of ten.
auto uneven_covering(double powers) {
  return [=](Random& random) {
    constexpr int kRows = 60, kColumns = 300;
    const auto uneven = [&] { return std::pow(10, random.between(-powers / 2, powers / 2)); };
    Matrix A = Matrix::Zero(kRows, kColumns);
    Vector c(kColumns);
    for (int j = 0; j < kColumns; ++j) {
      A(j % kRows, j) = uneven();
      for (int k = 0; k < 4; ++k) A(random.below(kRows), j) = uneven();
      c[j] = uneven();
    }
    return covering(c, A, Vector::Ones(kRows), 0);
  };
}

// Two equations differ only in a few nonnegative variables, which they thus hold at zero.
auto without_interior(double powers, double difference) {
  return [=](Random& random) {
    const Program program = uneven_covering(powers)(random);
    const int m = program.rows(), n = program.columns();
    Matrix A(m + 2, n);
    for (int j = 0; j < n; ++j) A.col(j).head(m) = program.A.times(Vector::Unit(n, j));
    A.row(m) = A.row(m + 1) = random.vector(n);
    A.row(m + 1).tail(5).array() += difference;
    Vector lower = Vector::Ones(m + 2), upper = Vector::Constant(m + 2, kInfinity);
    upper.tail(2).setOnes();
    return samples::make_lp(program.c, A, lower, upper);
  };
}

}  // namespace

TEST_CASE("refinement outlasts the slow steps that nearly dependent rows and columns cause") {
  CHECK(mean_iterations(nearly_dependent_rows(1e-6)) < 25);
  CHECK(mean_iterations(collinear_fit(1e-6)) < 35);
}

TEST_CASE("every direction is refined once the factor alone misleads") {
  CHECK(mean_iterations(nearly_dependent_rows(1e-6)) < 12);
}

TEST_CASE("a ceiling on D keeps the digits of a degenerate or collinear fit") {
  CHECK(mean_iterations(minimax_fit(7)) < 12);
  CHECK(mean_iterations(collinear_fit(1e-5)) < 22);
}

TEST_CASE("a large mu does not hold free variables back") {
  const auto dear_fit = [](Random& random) {
    Program program = collinear_fit(1e-4)(random);
    program.c *= 1e4;
    return program;
  };
  CHECK(mean_iterations(dear_fit) < 8.5);
}

TEST_CASE("feasibility is held back in an LP with no interior") {
  CHECK(mean_iterations(without_interior(3.5, 3e-6)) < 33);
}

TEST_CASE("the second-order term of a short predictor is damped") {
  CHECK(mean_iterations(decisions(0.99999)) < 30);
}

TEST_CASE("mu rises again when the solution lies far beyond the start") {
  CHECK(mean_iterations(classifier(1e-3, 1)) < 21);
  CHECK(mean_iterations(classifier(1e-3, 1e4)) < 28);
}

TEST_CASE("weighted centrality correctors lengthen the steps") {
  CHECK(mean_iterations(uneven_covering(2)) < 14.5);
  CHECK(mean_iterations(uneven_covering(5)) < 24);
}

}  // namespace dikin::mehrotra
