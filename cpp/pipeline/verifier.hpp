#pragma once

#include "presolve/presolved_problem.hpp"
#include "proof/certificate.hpp"
#include "proof/cone_certificate.hpp"
#include "proof/integer_test.hpp"
#include "proof/proof.hpp"

namespace dikin {

inline Point without_duals(const Program& program, Vector x) {
  return {std::move(x), Vector::Zero(program.rows()), Vector::Zero(program.cone_dual_count())};
}

// What a solve has proved so far about the user's LP. Nothing enters without passing a Proof.
class Verifier {
 public:
  Verifier(const Program& program, double tol, Context& context);

  // These take the user's rows and columns.
  bool offer_point(Point point);  // returns whether it passes the test of optimality
  // The basis is kept if the point is optimal, and is ignored with it if the primal error is over the limit.
  void offer_vertex(Point point, Basis basis, double most_primal_error);
  void offer_origin();  // the point within the bounds that is nearest to zero
  void offer_farkas(Vector y);
  void offer_ray(Vector ray);

  // These take rough vectors from a method, and remove their noise before they offer them.
  void guess_farkas(Vector y, const PresolvedProblem& presolved);
  void guess_ray(Vector ray, const PresolvedProblem& presolved);

  // Takes over all that another verifier has proved about the same LP.
  void adopt(Verifier&& other);

  std::optional<Status> verdict() const;
  bool has_optimal_point() const { return best_is_optimal_; }
  bool has_vertex() const { return basis_.has_value(); }
  bool has_feasible_duals() const { return has_feasible_duals_; }

  // A point that is feasible only by the allowance for large terms counts once a search for a Farkas vector
  // has ended without a plausible one, or else if it leads to an exactly feasible point.
  bool is_feasible() const { return feasible_ && (feasible_doubt_ <= clear_ || accepts_doubt_); }
  void end_farkas_search();
  // After the last attempt. See ConeCertificateTest::Finding.
  void accept_rough_certificates();

  // Three parts of the test of a point, for a check of a finished answer.
  bool is_clearly_feasible(const Vector& x) const { return proof_.doubt(x) <= clear_; }
  bool is_clearly_in_cones(const Vector& x) const { return proof_.is_clearly_in_cones(x, clear_); }
  bool passes_integer_test(const Point& point, bool as_optimal) const;

  bool has_ray() const { return ray_.has_value(); }
  bool is_near_optimal() const;  // its best point
  Point best_point() const {
    return best_ ? *best_ : without_duals(program_, Vector::Zero(program_.columns()));
  }
  const Proof& proof() const { return proof_; }

  // The verdict with its proof, or else the best point, with this status.
  Solution conclude(Status otherwise);

 private:
  bool offer(Point point, std::optional<Basis> basis, double most_primal_error);
  CertificateTest& farkas_test();
  CertificateTest& ray_test();
  ConeCertificateTest& cone_test();
  bool guess_farkas_with_cones(Vector both);
  void accept_farkas_with_cones();

  const Program& program_;
  double tol_, clear_, certificate_tol_;
  Context& context_;
  Proof proof_;
  IntegerTest integer_test_;
  std::optional<CertificateTest> farkas_test_, ray_test_;  // made when first needed
  std::optional<ConeCertificateTest> cone_test_;
  std::optional<Point> best_, feasible_;
  std::optional<Basis> basis_;  // of the best point
  Residuals best_residuals_;
  double feasible_doubt_ = kInfinity;
  bool best_is_optimal_ = false, has_feasible_duals_ = false, accepts_doubt_ = false;
  std::optional<Vector> farkas_, ray_;
  // With cones, the best vectors so far. The Farkas vector has the cones' part too.
  struct Candidate {
    Vector vector;
    ConeCertificateTest::Finding finding;

    bool passes() const { return finding.error <= kLoosestCertificate; }
  };
  Candidate cone_farkas_, cone_ray_;
  bool farkas_uses_cones_ = false;
};

// A point and its errors, as a candidate for the answer of a solve that ends early.
struct Standing {
  Residuals errors;
  double objective = kInfinity;  // of a minimisation

  bool improves_on(const Standing& other, double tol) const;
};

}  // namespace dikin
