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

#include "kkt/refinement.hpp"

namespace dikin::mehrotra {

enum class Held : std::uint8_t { no, at_lower, at_upper };

// The vectors of min c·x + ½ xᵀQx over A x = b, lower ≤ x ≤ upper. The equations hold A and the rest of Q.
struct ActiveSetVectors {
  const Vector &b, &c;
  const Vector &lower, &upper;  // a variable past their end has no such bound
  const Vector& curvature;      // the diagonal of Q, or empty for an LP
};

// A point, and the bounds that are taken to be active there.
struct ActivePoint {
  Vector x, y;
  std::vector<Held> held;
};

class ActiveSet {
 public:
  // The vectors may change between solves. The factor is kept while the same variables are held.
  ActiveSet(ActiveSetVectors form, KktSystem& equations, Watch& watch);

  // Moves the point to the optimum, with at most so many guesses. Returns whether the last guess was
  // near enough to be worth a proof.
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

  bool is_quadratic() const { return form_.curvature.size() > 0; }

  void begin(ActivePoint& point);
  void move_to_held_bounds(ActivePoint& point) const;
  void factor(const std::vector<Held>& held);
  void find_reduced_costs(const ActivePoint& point);
  double measure(const ActivePoint& point);
  void solve_guess(ActivePoint& point);
  void find_corrections(const ActivePoint& point, double error);
  void snap_to_bounds(ActivePoint& point) const;

  ActiveSetVectors form_;
  KktSystem& equations_;
  Watch& watch_;
  Refinement refinement_;
  std::vector<Held> factored_;
  double factored_stiffness_ = 0;
  Sides<double> unit_;  // the sizes of x and of the gradient, by which errors are measured
  Vector d_, z_, curved_, x_change_, y_change_;
  Vector start_x_, start_y_, start_z_;
  Sides<Vector> residual_;
  std::vector<Correction> corrections_;
  double worst_violation_ = 0;
  int guesses_ = 0;
};

}  // namespace dikin::mehrotra
