#pragma once

#include "kkt/direct/normal_equations.hpp"

namespace dikin::mehrotra {

// The two blocks of the augmented system: A x = primal, and Aᵀy − (D⁻¹ + H) x = dual.
template <class Block>
struct Sides {
  Block primal{}, dual{};
};

// Solves the augmented system by generalised conjugate residuals (Eisenstat, Elman and Schultz 1983). The
// normal equations square the condition of A, so they are only its preconditioner.
class Refinement {
 public:
  Refinement(NormalEquations& equations, Watch& watch) : equations_(equations), watch_(watch) {}

  // Finds the x and y that take `residual` down to `allowed`, or as far as it will go, and leaves the rest
  // there. The equations must be factored for `d`.
  void solve(const Vector& d, Sides<double> allowed, Sides<Vector>& residual, Vector& x, Vector& y);

 private:
  // A change in x and y, and what it does to the system's left side.
  struct Correction {
    Vector x, y;
    Sides<Vector> image;
    double square = 0;  // of the image

    void add(double weight, const Correction& other);
  };

  void precondition(const Vector& d, const Sides<Vector>& residual, Correction& correction);

  NormalEquations& equations_;
  Watch& watch_;
  std::vector<Correction> corrections_;
};

}  // namespace dikin::mehrotra
