#pragma once

#include <memory>

#include "proof/exact/farkas.hpp"
#include "proof/sizes.hpp"

namespace dikin {

// A certificate is held to this even when `tol` is looser: a rough optimum is useful, a rough proof is not.
inline constexpr double kLoosestCertificate = 1e-8;

// The test of a Farkas vector, whose signs are those of a minimisation's duals. A ray is a Farkas vector for
// the constraints of the dual, so this tests rays too. A vector passes only if an exact one is proved to
// exist.
//
// A ray must also have Qd = 0. A computed Q is singular only up to rounding, so unless its entries are
// integers, the ray may be exact for a Q that differs in their last few digits.
class CertificateTest {
 public:
  static CertificateTest of_farkas_vectors(const Program& program);
  static CertificateTest of_rays(const Program& program);

  // What a check of y in floating point would see of its residuals. It is infinite if y proves nothing.
  double error(const Vector& y, Watch& watch);

  // A vector with an error() of at most `tol`: y, scaled and without entries of a barred sign, or a
  // correction.
  std::optional<Vector> certify(Vector y, double tol, Watch& watch);
  // The same for a vector that is one of many. The work of all such calls is limited too.
  std::optional<Vector> certify_guess(Vector y, double tol, Watch& watch);

  // Whether one of those vectors would have passed in floating point. Then any solution is very distant.
  bool has_seen_plausible() const { return has_seen_plausible_; }

 private:
  struct Measure {
    double value = 0, least_value = 0;
    double stray = kInfinity, relative_stray = kInfinity;  // of residuals that select an infinite bound

    // A residual counts as if its variable had this size.
    double error(double size_of_x) const {
      return value > least_value ? std::max(stray * size_of_x / value, relative_stray) : kInfinity;
    }
  };

  CertificateTest(const Program& program, std::unique_ptr<Program> owned, double size_of_x);
  void widen_for(const Vector& ray);
  Measure measure(const Vector& y) const;
  bool proves(const Vector& y, const Measure& measured, exact::Budget& budget);
  std::optional<Vector> certify(Vector y, double tol, exact::Budget& budget);

  std::unique_ptr<Program> owned_;
  const SparseMatrix* rounded_Q_ = nullptr;
  int first_curved_ = std::numeric_limits<int>::max();  // the columns from here on come from Q
  const Program& program_;
  EntrySizes sizes_;
  double x_unit_;      // the size of x for Measure::error()
  double bound_unit_;  // a bound that is zero may be rounding beside numbers of this size
  std::unique_ptr<exact::FarkasProver> prover_;
  std::int64_t full_budget_, credit_;
  bool has_seen_plausible_ = false;
};

// The sum of the finite bounds that y and z = −Aᵀy select, each times its multiplier.
double farkas_value(const Program& program, const Vector& y);

// Zeroes the multipliers that select an infinite bound.
void keep_finite_selections(Vector& y, const Program& program);

}  // namespace dikin
