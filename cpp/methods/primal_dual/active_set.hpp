// Solves a QP from a guess of its active bounds. With those held, the conditions of optimality are linear:
//
//   A x = b,    (c + Q x − Aᵀy)ⱼ = 0 for each variable j that is not held.
//
// They are solved on the Newton system's own pattern, with a tiny D for the variables that are held, and a
// proximal term for the others (Rockafellar 1976). So dependent rows and a singular Q do no harm: what the
// conditions leave open stays near the start. Then a variable that has crossed a bound is held, and one whose
// multiplier has the wrong sign is released (Hintermüller, Ito and Kunisch 2002).
#pragma once

#include <cstdint>

#include "methods/primal_dual/bounded_form.hpp"
#include "methods/primal_dual/refinement.hpp"

namespace dikin::mehrotra {

enum class Held : std::uint8_t { no, at_lower, at_upper };

// A point of a BoundedForm, and the bounds that are taken to be active there.
struct ActivePoint {
  Vector x, y;
  std::vector<Held> held;
};

class ActiveSet {
 public:
  // The form's vectors may change between solves. The factor is kept while the same variables are held.
  ActiveSet(const BoundedForm& form, NormalEquations& equations, Watch& watch);

  // Moves the point to the optimum, with at most so many guesses. Returns whether the last guess left
  // nothing to correct. That is no proof: the point may still miss its equations.
  bool solve(ActivePoint& point, int most_guesses);

  // The number of guesses that the last solve tried.
  int guesses() const { return guesses_; }

 private:
  // A guess that the point contradicts. The contradiction began at this share of the way from the start.
  struct Correction {
    int variable;
    Held held;
    double share;
  };

  double lower(int j) const { return j < form_.lower.size() ? form_.lower[j] : -kInfinity; }
  double upper(int j) const { return j < form_.upper.size() ? form_.upper[j] : kInfinity; }

  void factor(const std::vector<Held>& held);
  void find_reduced_costs(const ActivePoint& point);
  double measure(const ActivePoint& point);
  void solve_guess(ActivePoint& point);
  void find_corrections(const ActivePoint& point, double error);
  void snap_to_bounds(ActivePoint& point) const;

  const BoundedForm& form_;
  NormalEquations& equations_;
  Watch& watch_;
  Refinement refinement_;
  std::vector<Held> factored_;
  Sides<double> unit_;  // the sizes of x and of the gradient, by which errors are measured
  Vector d_, z_, curved_, x_change_, y_change_;
  Vector start_x_, start_y_, start_z_;
  Sides<Vector> residual_;
  std::vector<Correction> corrections_;
  int guesses_ = 0;
};

}  // namespace dikin::mehrotra
