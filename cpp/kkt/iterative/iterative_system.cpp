#include "kkt/iterative/iterative_system.hpp"

#include <cmath>
#include <optional>

#include "kkt/iterative/basis_solver.hpp"
#include "kkt/iterative/expansion.hpp"
#include "kkt/iterative/spanning_forest.hpp"
#include "support/log.hpp"

namespace dikin {
namespace iterative {
namespace {

// The diagonal gives way to a basis at a solve that takes more steps than the first of these, and one more
// for each so many rows, up to the last. A large basis is expensive to keep, unless it is a spanning forest.
constexpr int kFewestDiagonalSteps = 10, kRowsPerDiagonalStep = 20, kMostDiagonalSteps = 500;
constexpr int kMostNetworkSteps = 100;
// With no accuracy asked for, the residual falls to this share.
constexpr double kRoughShare = 1e-4;

SparseMatrix with_negative_identity(const SparseMatrix& A) {
  SparseMatrix whole;
  whole.rows = A.rows;
  whole.reserve(A.columns() + A.rows, A.entries() + A.rows);
  whole.start.assign(A.start.begin(), A.start.end());
  whole.index.assign(A.index.begin(), A.index.end());
  whole.value.assign(A.value.begin(), A.value.end());
  for (int i = 0; i < A.rows; whole.end_column(), ++i) whole.push(i, -1);
  return whole;
}

class IterativeSystem final : public KktSystem {
 public:
  IterativeSystem(const SparseMatrix& A, Context& context)
      : context_(context),
        m_(A.rows),
        n_(A.columns()),
        is_network_(is_network(A)),
        most_steps_(std::min(kFewestDiagonalSteps + m_ / kRowsPerDiagonalStep,
                             is_network_ ? kMostNetworkSteps : kMostDiagonalSteps)),
        products_(A, nullptr, context.pool),
        A_(with_negative_identity(A)),
        iteration_(context),
        columns_(n_),
        residual_(m_) {
    log_line(context, "system", "the normal equations, in ", Counted{m_, "row"},
             ", by conjugate gradients on their diagonal");
  }

  bool factor(const Vector& d, double delta) override {
    const PhaseTimer timer(context_, Phase::factor);
    d_ = d;
    delta_ = delta;
    last_y_.setZero(m_);
    if (basis_) {
      basis_->prepare(d, delta);
      return true;
    }
    diagonal_.setConstant(m_, delta);
    for (int j = 0; j < n_; ++j) {
      for (int p = A_.start[j]; p < A_.start[j + 1]; ++p)
        diagonal_[A_.index[p]] += d[j] * A_.value[p] * A_.value[p];
    }
    inverse_ = (diagonal_.array() > 0).select(diagonal_.cwiseInverse(), 0);
    return true;
  }

  void solve(const Vector& g, const Vector& r, Vector& x, Vector& y, Sides<double> tolerance) override {
    if (meets_rows_by_diagonal(g, r, x, y, tolerance.primal, {})) return;
    const PhaseTimer timer(context_, Phase::solve);
    basis_->solve(g, r, x, y, {tolerance.dual, 0, false});
  }

  bool iterates() const override { return true; }

  const Vector* solve_inexactly(const Vector& g, const Vector& r, Vector& x, Vector& y, double row_tolerance,
                                double leeway) override {
    if (meets_rows_by_diagonal(g, r, x, y, row_tolerance, leeway)) return nullptr;
    const PhaseTimer timer(context_, Phase::solve);
    basis_->solve(g, r, x, y, {0, leeway, true});
    return &basis_->departures();
  }

  // A caller allows for the departures of an inexact solve, and a solve() meets the tolerance for the
  // columns.
  bool meets_columns_by_formula() const override { return true; }

  void times(const Vector& x, Vector& result) override { products_.times(x, result); }
  void transpose_times(const Vector& y, Vector& result) override { products_.transpose_times(y, result); }
  void add_couplings(const Vector& /*x*/, double /*weight*/, Vector& /*result*/) override {}
  double factor_cost() const override { return 1; }
  Indices basic_columns() const override { return basis_ ? basis_->basic_columns() : Indices(); }

 private:
  // If it returns false, the basis is ready instead.
  bool meets_rows_by_diagonal(const Vector& g, const Vector& r, Vector& x, Vector& y, double tolerance,
                              std::optional<double> leeway) {
    x.resize(n_);
    y.resize(m_);
    if (basis_) return false;
    if (iterate_on_diagonal(g, r, x, y, tolerance, leeway)) return true;
    log_line(context_, "system", is_network_ ? "a spanning forest" : "a basis",
             " as the preconditioner, since the diagonal takes over ", Counted{most_steps_, "step"});
    basis_ = std::make_unique<BasisSolver>(A_, products_, context_);
    factor(d_, delta_);
    return false;
  }

  bool iterate_on_diagonal(const Vector& g, const Vector& r, Vector& x, Vector& y, double tolerance,
                           std::optional<double> leeway) {
    const PhaseTimer timer(context_, Phase::solve);
    const auto find_x = [&] {
      products_.transpose_times(y, x);
      x = d_.cwiseProduct(x - g);
    };
    const auto matrix = [this](const Vector& v, Vector& result) {
      products_.transpose_times(v, columns_);
      in_wide_pieces(context_.pool, n_,
                     [&](Span span) { for_each(span, [&](auto j) { columns_[j] *= d_[j]; }); });
      products_.times(columns_, result);
      if (delta_ > 0) result += delta_ * v;
    };
    y = leeway ? last_y_ : Vector::Zero(m_);
    find_x();
    products_.times(x, residual_);
    residual_ = r - residual_ - delta_ * y;
    allowed_.setConstant(m_, tolerance < kInfinity ? tolerance : kRoughShare * largest(residual_));
    // A row's error must also be small beside the variables that could mend it.
    if (leeway) allowed_ = allowed_.cwiseMin(*leeway * diagonal_.cwiseSqrt());
    const auto outcome = iteration_.run(matrix, inverse_, allowed_, most_steps_, y, residual_);
    if (!outcome.has_converged) return false;
    find_x();
    if (leeway) last_y_ = y;
    return true;
  }

  Context& context_;
  const int m_, n_;
  const bool is_network_;
  const int most_steps_;
  Products products_;
  const SparseMatrix A_;  // with −I
  ConjugateGradients iteration_;
  std::unique_ptr<BasisSolver> basis_;
  Vector d_;
  double delta_ = 0;
  Vector diagonal_, inverse_, allowed_, last_y_, columns_, residual_;
};

}  // namespace
}  // namespace iterative

std::unique_ptr<KktSystem> iterative_system(const SparseMatrix& A, Context& context) {
  const PhaseTimer timer(context, Phase::analyse);
  return std::make_unique<iterative::IterativeSystem>(A, context);
}

double iterative_work(const SparseMatrix& A) {
  constexpr double kNetworkSteps = 300, kOtherSteps = 5000, kPerEntry = 2, kPerRow = 10, kLeastWork = 1e8;
  // The paths in a spanning forest lengthen with its size, so beyond this many rows it takes more steps.
  constexpr double kUsualNetworkRows = 1e5;
  const double steps = iterative::is_network(A)
                           ? kNetworkSteps * std::cbrt(std::max(A.rows / kUsualNetworkRows, 1.0))
                           : kOtherSteps;
  return std::max(steps * (kPerEntry * A.entries() + kPerRow * A.rows), kLeastWork);
}

// About a third of such a graph's rows end in one dense block. From this many rows on, that block alone costs
// several times the conjugate gradients of a sparse network.
bool is_large_expander(const SparseMatrix& A) {
  constexpr int kLargeNetwork = 20'000, kMostEntriesPerRow = 200;
  return A.rows >= kLargeNetwork && A.entries() / A.rows <= kMostEntriesPerRow && iterative::is_network(A) &&
         iterative::border_rows(A) >= A.rows / 2;
}

}  // namespace dikin
