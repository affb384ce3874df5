#include "proof/certificate.hpp"

#include "proof/exact/correction.hpp"
#include "proof/integer_test.hpp"
#include "proof/units.hpp"

namespace dikin {
namespace {

// A value must be this share of its terms. Less could come from the rounding of the user's data: the doubles
// 0.1 and 0.2 do not add up to 0.3, and nobody who writes so means a conflict.
constexpr double kSignificant = 1e-12;
// Residuals of this relative size are rounding. A correction can mend them even beside a tiny value.
constexpr double kMendable = 1e-12;
// One proof may take about a second, or on a large LP as long as a solve takes.
constexpr std::int64_t kLeastProofWork = 2'000'000'000, kProofWorkPerEntry = 5'000;
// Guesses that fail share a credit, which each adds to. Once it is spent they get only the quick tests.
constexpr std::int64_t kLeastCredit = 5'000'000, kCreditPerEntry = 1'000, kQuickWorkPerEntry = 50;
// Another order of summation moves a residual by a few roundings of its terms. The error counts this share of
// one, so that such a check sees at most a hundred times the error.
constexpr double kOrderOfSummation = 0.02;

// A residual counts as if its variable were 1, or this multiple of the largest bound if that is less.
constexpr double kBeyondBounds = 1e4;

// The share of itself by which an entry of Q may have to change, for a ray to have Qd = 0.
constexpr double kRoundingOfQ = 1e-13;
// A curvature that small would still end a slope of about its root, as in an ill-conditioned least-squares
// fit. So on the columns of such a Q, the slope must be this share of its terms.
constexpr double kClearSlope = 1e-4;

bool has_exact_products(const SparseMatrix& A, int j, const Vector& y) {
  for (int p = A.start[j]; p < A.start[j + 1]; ++p) {
    const double a = A.value[p], b = y[A.index[p]];
    if (std::fma(a, b, -std::fma(a, b, 0.0)) != 0) return false;
  }
  return true;
}

// The constraints on the duals of a minimisation, negated. The rows are the LP's columns.
Program dual_constraints(const Program& program) {
  const auto where_open = [](const Vector& bound, const Vector& limit, double otherwise) -> Vector {
    return bound.array().isInf().select(limit, otherwise);
  };
  const Vector gain = -program.sense() * program.c, zero = Vector::Zero(program.rows());
  return {program.A.transposed(),
          zero,
          where_open(program.row_lower, zero, -kInfinity),
          where_open(program.row_upper, zero, kInfinity),
          where_open(program.upper, gain, -kInfinity),
          where_open(program.lower, gain, kInfinity)};
}

// Each column of Q joins the dual's constraints with a free multiplier. Or it joins twice, for the positive
// and the negative part, which widen_for() then moves apart.
void add_curvature(const SparseMatrix& Q, bool in_halves, Program& dual) {
  const int before = dual.columns();
  for (int j = 0; j < Q.columns(); ++j) {
    for (int half = 0; half < (in_halves ? 2 : 1) && Q.count(j) > 0; ++half) {
      for (int p = Q.start[j]; p < Q.start[j + 1]; ++p)
        dual.A.push(Q.index[p], half == 0 ? Q.value[p] : -Q.value[p]);
      dual.A.end_column();
    }
  }
  const int added = dual.columns() - before;
  for (Vector* vector : {&dual.c, &dual.lower, &dual.upper}) vector->conservativeResize(before + added);
  dual.c.tail(added).setZero();
  dual.lower.tail(added).setConstant(in_halves ? 0 : -kInfinity);
  dual.upper.tail(added).setConstant(kInfinity);
}

}  // namespace

double farkas_value(const Program& program, const Vector& y) {
  exact::AccurateSum value;
  const auto add = [&](double multiplier, double lower, double upper) {
    const double bound = selected_bound(multiplier, lower, upper);
    if (std::isfinite(bound)) value.add_product(multiplier, bound);
  };
  for (int i = 0; i < program.rows(); ++i) add(y[i], program.row_lower[i], program.row_upper[i]);
  for (int j = 0; j < program.columns(); ++j)
    add(-program.A.column_dot(j, y), program.lower[j], program.upper[j]);
  return value.result().middle;
}

void keep_finite_selections(Vector& y, const Program& program) {
  for (int i = 0; i < program.rows(); ++i) {
    if (std::isinf(selected_bound(y[i], program.row_lower[i], program.row_upper[i]))) y[i] = 0;
  }
}

CertificateTest CertificateTest::of_farkas_vectors(const Program& program) {
  return {program, nullptr, Units(program, EntrySizes(program.A)).largest().x};
}

CertificateTest CertificateTest::of_rays(const Program& program) {
  auto owned = std::make_unique<Program>(dual_constraints(program));
  const Program& dual = *owned;
  const bool is_rounded = !are_integers(program.Q.value);
  const int first_curved = dual.columns();
  if (program.is_quadratic()) add_curvature(program.Q, is_rounded, *owned);
  CertificateTest test{dual, std::move(owned), largest(program.c)};
  test.first_curved_ = first_curved;
  if (is_rounded) test.rounded_Q_ = &program.Q;
  return test;
}

// With these signs, the halves of each column ask that |Qd| ≤ kRoundingOfQ · |Q||d|. That holds just if Qd =
// 0 for some Q whose entries are that near (Oettli and Prager 1964).
void CertificateTest::widen_for(const Vector& ray) {
  if (rounded_Q_ == nullptr) return;
  const SparseMatrix& Q = *rounded_Q_;
  double* value = owned_->A.value.data() + owned_->A.entries() - 2 * std::ptrdiff_t{Q.entries()};
  for (int j = 0; j < Q.columns(); ++j) {
    for (const double half : {1.0, -1.0}) {
      for (int p = Q.start[j]; p < Q.start[j + 1]; ++p) {
        const double d = ray[Q.index[p]];
        *value++ = half * Q.value[p] - (d == 0 ? 0 : std::copysign(kRoundingOfQ * Q.value[p], d));
      }
    }
  }
  prover_ = std::make_unique<exact::FarkasProver>(program_);
}

CertificateTest::CertificateTest(const Program& program, std::unique_ptr<Program> owned, double size_of_x)
    : owned_(std::move(owned)),
      program_(program),
      sizes_(program.A),
      x_unit_(error_unit(kBeyondBounds * size_of_x)),
      bound_unit_(has_integer_constraints(program) ? 0 : error_unit(size_of_x)),
      prover_(std::make_unique<exact::FarkasProver>(program)),
      full_budget_(kLeastProofWork + kProofWorkPerEntry * program.A.entries()),
      credit_(kLeastCredit + kCreditPerEntry * program.A.entries()) {}

CertificateTest::Measure CertificateTest::measure(const Vector& y) const {
  if (!y.allFinite()) return {};
  Measure found{.stray = 0, .relative_stray = 0};
  for (int i = 0; i < program_.rows(); ++i) {
    if (y[i] == 0) continue;
    const double bound = selected_bound(y[i], program_.row_lower[i], program_.row_upper[i]);
    if (std::isinf(bound)) return {};
    found.value += y[i] * bound;
    found.least_value +=
        kSignificant * std::abs(y[i]) * (std::abs(bound) + bound_unit_ * error_unit(sizes_.row[i]));
    if (rounded_Q_ != nullptr && rounded_Q_->count(i) > 0)
      found.least_value += kClearSlope * std::abs(y[i] * bound);
  }
  for (int j = 0; j < program_.columns(); ++j) {
    const double z = -program_.A.column_dot(j, y), size = exact::residual_size(program_.A, j, y);
    if (!std::isfinite(size)) return {};
    const double bound = z == 0 ? std::max(program_.lower[j], std::min(program_.upper[j], 0.0))
                                : selected_bound(z, program_.lower[j], program_.upper[j]);
    const double rounding = exact::kEpsilon * size;
    // The multiplier of a column of Q is a value of x, and a large Q means that x is small.
    const double weight = j < first_curved_ ? 1 : 1 / std::max(sizes_.column[j], 1.0);
    if (std::abs(z) < 2 * rounding && std::isinf(program_.upper[j] - program_.lower[j]) &&
        (z != 0 || !has_exact_products(program_.A, j, y)))
      found.stray = std::max(found.stray, kOrderOfSummation * rounding * weight);
    if (std::isfinite(bound)) {
      found.value += z * bound;
      found.least_value += (kSignificant * std::abs(z) + kSumRounding * size) * std::abs(bound);
    } else {
      found.stray = std::max(found.stray, std::abs(z) * weight);
      found.relative_stray = std::max(found.relative_stray, std::abs(z) / sizes_.column[j]);
    }
  }
  found.relative_stray /= largest(y);
  return found;
}

bool CertificateTest::proves(const Vector& y, const Measure& measured, exact::Budget& budget) {
  return prover_->proves(y, measured.value, measured.least_value / 2, budget);
}

double CertificateTest::error(const Vector& y, Watch& watch) {
  widen_for(y);
  const Measure measured = measure(y);
  exact::Budget budget{watch, full_budget_};
  try {
    const double error = measured.error(x_unit_);
    return error < 1 && proves(y, measured, budget) ? error : kInfinity;
  } catch (const exact::OverBudget&) {
    return kInfinity;
  }
}

std::optional<Vector> CertificateTest::certify(Vector y, double tol, Watch& watch) {
  exact::Budget budget{watch, full_budget_};
  return certify(std::move(y), tol, budget);
}

std::optional<Vector> CertificateTest::certify_guess(Vector y, double tol, Watch& watch) {
  const std::int64_t quick =
      kQuickWorkPerEntry * (std::int64_t{program_.A.entries()} + program_.rows() + program_.columns());
  const std::int64_t allowed = credit_ > 0 ? full_budget_ : quick;
  exact::Budget budget{watch, allowed};
  auto certificate = certify(std::move(y), tol, budget);
  credit_ += quick - (credit_ > 0 ? allowed - budget.left : 0);
  return certificate;
}

std::optional<Vector> CertificateTest::certify(Vector y, double tol, exact::Budget& budget) {
  keep_finite_selections(y, program_);
  y /= largest(y);
  widen_for(y);
  Measure measured = measure(y);
  has_seen_plausible_ = has_seen_plausible_ || measured.error(x_unit_) <= tol;
  try {
    if (measured.error(x_unit_) > tol) {
      if (!(measured.relative_stray <= kMendable && measured.value > measured.least_value)) return {};
      const auto corrected = prover_->corrected(y, measured.least_value / 2, budget);
      if (!corrected) return {};
      y = *corrected / largest(*corrected);
      measured = measure(y);
    }
    if (measured.error(x_unit_) <= tol && proves(y, measured, budget)) return y;
    return {};
  } catch (const exact::OverBudget&) {
    return {};
  }
}

}  // namespace dikin
