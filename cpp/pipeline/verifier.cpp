#include "pipeline/verifier.hpp"

#include <cmath>
#include <tuple>

namespace dikin {
namespace {

// A point with no more doubt than this, or than `tol`, settles that the LP is feasible.
constexpr double kClearlyFeasible = 1e-7;
// A rough vector whose violations are above this share of its value is not worth cleaning.
constexpr double kPromising = 1e-4;
// An interior method leaves noise where a certificate has zeros. Entries below each of these shares of the
// largest are dropped in turn.
constexpr double kNoiseLevels[] = {0, 1e-14, 1e-12, 1e-10, 1e-8, 1e-6, 1e-4, 1e-2};
// Until errors are this small they say little about which of two points is the more useful.
constexpr double kNearOptimal = 1e-4;

// Calls attempt() on ever sparser versions of a vector, until it returns true.
template <class Attempt>
void drop_noise(Vector v, Attempt attempt) {
  const double size = largest(v);
  if (!(size > 0) || !v.allFinite()) return;
  v /= size;
  for (const double level : kNoiseLevels) {
    const auto noise = v.array().abs() < level && v.array() != 0;
    if (level > 0 && !noise.any()) continue;
    v = noise.select(0, v);
    if (attempt(v)) return;
  }
}

bool may_be_farkas(const Program& program, const Vector& y) {
  double value = 0, stray = 0;
  for (int i = 0; i < program.rows(); ++i)
    value += y[i] == 0 ? 0 : y[i] * (y[i] > 0 ? program.row_lower[i] : program.row_upper[i]);
  for (int j = 0; j < program.columns(); ++j) {
    const double z = -program.A.column_dot(j, y), bound = z > 0 ? program.lower[j] : program.upper[j];
    if (std::abs(z) < 1e-12) continue;
    if (std::isinf(bound)) {
      stray = std::max(stray, std::abs(z));
    } else {
      value += z * bound;
    }
  }
  return stray < kPromising * value;
}

bool may_be_ray(const Program& program, const Vector& ray) {
  const Vector rows = program.A.times(ray);
  double stray = 0;
  for (int i = 0; i < program.rows(); ++i) {
    if (std::isfinite(rows[i] > 0 ? program.row_upper[i] : program.row_lower[i]))
      stray = std::max(stray, std::abs(rows[i]));
  }
  if (program.is_quadratic()) stray = std::max(stray, largest(program.Q.transpose_times(ray)));
  return stray < -kPromising * program.c.dot(ray);
}

// Zeroes the entries that run into a finite bound.
void keep_unblocked(Vector& ray, const Program& program) {
  for (int j = 0; j < program.columns(); ++j)
    ray[j] = std::isinf(ray[j] > 0 ? program.upper[j] : program.lower[j]) ? ray[j] : 0;
}

}  // namespace

bool Standing::improves_on(const Standing& other, double tol) const {
  const bool feasible = errors.primal <= tol, other_feasible = other.errors.primal <= tol;
  if (std::min(errors.worst(), other.errors.worst()) < kNearOptimal)
    return errors.worst() < other.errors.worst();
  if (feasible || other_feasible) return feasible && (!other_feasible || objective <= other.objective);
  return errors.primal <= other.errors.primal;
}

Verifier::Verifier(const Program& program, double tol, Context& context)
    : program_(program),
      tol_(tol),
      clear_(std::max(tol, kClearlyFeasible)),
      certificate_tol_(std::min(tol, kLoosestCertificate)),
      context_(context),
      proof_(program, tol, &context),
      integer_test_(program, tol, context.watch) {}

bool Verifier::offer_point(Point point) { return offer(std::move(point), {}, kInfinity); }

void Verifier::offer_vertex(Point point, Basis basis, double most_primal_error) {
  offer(std::move(point), std::move(basis), most_primal_error);
}

bool Verifier::offer(Point point, std::optional<Basis> basis, double most_primal_error) {
  const PhaseTimer timer(context_, Phase::verify);
  point.x = point.x.cwiseMax(program_.lower).cwiseMin(program_.upper);
  const Sums rows = proof_.row_sums(point.x);
  const Residuals residuals = proof_.residuals(point, rows);
  if (residuals.primal >= most_primal_error) return false;
  // A certificate that was tried and failed may be true, with a value that the tolerances would hide.
  const bool is_suspect = integer_test_.is_eligible() && (ray_test_ || farkas_test_);
  const bool must_be_exact = residuals.primal <= tol_ && (is_suspect || integer_test_.applies(point));
  const bool optimal = residuals.worst() <= tol_ && (!must_be_exact || integer_test_.proves_optimal(point));
  has_feasible_duals_ = has_feasible_duals_ || residuals.dual <= tol_;
  if (residuals.primal <= tol_ && feasible_doubt_ > clear_ && is_clearly_in_cones(point.x)) {
    double doubt = proof_.doubt(point.x, rows);
    if (must_be_exact) doubt = optimal || proves_feasible(program_, point.x, context_.watch) ? 0 : kInfinity;
    if (doubt < feasible_doubt_) {
      feasible_doubt_ = doubt;
      feasible_ = point;
    }
  }
  const auto standing = [&](const Residuals& errors, const Point& of) {
    return Standing{errors, program_.sense() * program_.cost(of.x)};
  };
  if (!optimal && has_optimal_point()) return false;
  if (!optimal && best_ && !standing(residuals, point).improves_on(standing(best_residuals_, *best_), tol_))
    return false;
  best_ = std::move(point);
  basis_ = optimal ? std::move(basis) : std::nullopt;
  best_residuals_ = residuals;
  best_is_optimal_ = optimal;
  return optimal;
}

bool Verifier::passes_integer_test(const Point& point, bool as_optimal) const {
  if (!integer_test_.applies(point)) return true;
  return as_optimal ? integer_test_.proves_optimal(point)
                    : proves_feasible(program_, point.x, context_.watch);
}

void Verifier::end_farkas_search() {
  accepts_doubt_ = !(farkas_test_ && farkas_test_->has_seen_plausible());
  if (feasible_ && !farkas_ && !is_feasible() && proves_feasible(program_, feasible_->x, context_.watch))
    feasible_doubt_ = 0;
}

void Verifier::accept_rough_certificates() {
  if (verdict()) return;
  if (!feasible_ && cone_farkas_.passes()) accept_farkas_with_cones();
  if (!ray_ && !has_feasible_duals_ && cone_ray_.passes()) ray_ = cone_ray_.vector;
}

bool Verifier::is_near_optimal() const { return best_ && best_residuals_.worst() < kNearOptimal; }

void Verifier::offer_origin() { offer_point(without_duals(program_, Vector::Zero(program_.columns()))); }

CertificateTest& Verifier::farkas_test() {
  return farkas_test_ ? *farkas_test_ : farkas_test_.emplace(CertificateTest::of_farkas_vectors(program_));
}

CertificateTest& Verifier::ray_test() {
  return ray_test_ ? *ray_test_ : ray_test_.emplace(CertificateTest::of_rays(program_));
}

ConeCertificateTest& Verifier::cone_test() {
  return cone_test_ ? *cone_test_ : cone_test_.emplace(program_, context_);
}

bool Verifier::guess_farkas_with_cones(Vector both) {
  keep_finite_selections(both, program_);
  both /= largest(both);
  const ConeCertificateTest::Finding finding = cone_test().test_farkas(both);
  if (finding.is_clear || finding.error < cone_farkas_.finding.error)
    cone_farkas_ = {std::move(both), finding};
  if (finding.is_clear) accept_farkas_with_cones();
  return finding.is_clear;
}

void Verifier::accept_farkas_with_cones() {
  farkas_ = cone_farkas_.vector.head(program_.rows());
  farkas_uses_cones_ = true;
}

void Verifier::offer_farkas(Vector y) {
  if (!farkas_) farkas_ = farkas_test().certify(std::move(y), certificate_tol_, context_.watch);
}

void Verifier::offer_ray(Vector ray) {
  if (ray_) return;
  if (!program_.has_cones()) {
    ray_ = ray_test().certify(std::move(ray), certificate_tol_, context_.watch);
    return;
  }
  keep_unblocked(ray, program_);
  ray /= largest(ray);
  const ConeCertificateTest::Finding finding = cone_test().test_ray(ray);
  if (finding.is_clear || finding.error < cone_ray_.finding.error) cone_ray_ = {std::move(ray), finding};
  if (finding.is_clear) ray_ = cone_ray_.vector;
}

void Verifier::guess_farkas(Vector y, const PresolvedProblem& presolved) {
  const PhaseTimer timer(context_, Phase::verify);
  keep_finite_selections(y, presolved.program());
  drop_noise(std::move(y), [&](const Vector& cleaned) {
    if (!farkas_ && !cleaned.tail(presolved.program().cones.rows()).isZero(0))
      return guess_farkas_with_cones(presolved.restore_farkas(cleaned));
    if (farkas_ || !may_be_farkas(presolved.program(), cleaned)) return true;
    farkas_ = farkas_test().certify_guess(presolved.restore_farkas(cleaned).head(program_.rows()),
                                          certificate_tol_, context_.watch);
    return farkas_.has_value();
  });
}

void Verifier::guess_ray(Vector ray, const PresolvedProblem& presolved) {
  const PhaseTimer timer(context_, Phase::verify);
  keep_unblocked(ray, presolved.program());
  drop_noise(std::move(ray), [&](const Vector& cleaned) {
    if (ray_ || !may_be_ray(presolved.program(), cleaned)) return true;
    if (program_.has_cones()) {
      offer_ray(presolved.restore_ray(cleaned));
      return ray_.has_value();
    }
    ray_ = ray_test().certify_guess(presolved.restore_ray(cleaned), certificate_tol_, context_.watch);
    return ray_.has_value();
  });
}

void Verifier::adopt(Verifier&& other) {
  const auto findings = [](Verifier& of) {
    return std::tie(of.best_, of.feasible_, of.basis_, of.best_residuals_, of.feasible_doubt_,
                    of.best_is_optimal_, of.has_feasible_duals_, of.accepts_doubt_, of.farkas_, of.ray_);
  };
  auto ours = findings(*this), theirs = findings(other);
  ours.swap(theirs);
}

std::optional<Status> Verifier::verdict() const {
  if (farkas_) return Status::infeasible;
  if (is_feasible() && ray_) return Status::unbounded;
  if (is_feasible() && has_optimal_point()) return Status::optimal;
  return {};
}

Solution Verifier::conclude(Status otherwise) {
  Solution solution;
  solution.status = verdict().value_or(otherwise);
  if (solution.status == Status::optimal) solution.basis = std::move(basis_);
  if (solution.status == Status::infeasible) solution.certificate = farkas_;
  if (solution.status == Status::unbounded) solution.certificate = ray_;
  if (best_ && solution.status != Status::unbounded) {
    solution.point = std::move(*best_);
    solution.residuals = best_residuals_;
  } else {
    const Vector nearest_zero =
        Vector::Zero(program_.columns()).cwiseMax(program_.lower).cwiseMin(program_.upper);
    solution.point = without_duals(program_, feasible_ ? feasible_->x : nearest_zero);
    solution.residuals = proof_.residuals(solution.point);
  }
  if (solution.status == Status::infeasible) {
    solution.point.cone_duals = farkas_uses_cones_ ? cone_test().cone_duals_of(cone_farkas_.vector)
                                                   : Vector::Zero(program_.cone_dual_count());
  }
  const double radius = (farkas_uses_cones_ ? cone_farkas_ : cone_ray_).finding.radius;
  if ((farkas_uses_cones_ || solution.status == Status::unbounded) && radius > 0 && radius < kInfinity)
    solution.radius = radius;
  return solution;
}

}  // namespace dikin
