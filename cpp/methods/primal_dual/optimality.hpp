#pragma once

#include "kkt/system.hpp"
#include "methods/primal_dual/variable_pieces.hpp"
#include "methods/primal_dual/variables.hpp"
#include "model/solution.hpp"

namespace dikin::mehrotra {

// How far an iterate is from the conditions of optimality.
class Optimality {
 public:
  // `objective_unit` is the Task's.
  Optimality(const BoundedForm& form, const VariablePieces& pieces, KktSystem& equations,
             double objective_unit);

  void measure(const Variables& now);
  // The same after a step of this length. The step's A Δx, if it is known, can save a product with A.
  void follow(const Variables& now, double length, const Vector* rows);

  // Q x, for a form that has a Q.
  void curve(const Vector& x, Vector& result) const;

  double cost_norm;  // the largest entry of the gradient c + Q x
  Vector primal;     // b − A x
  Vector upper;      // upper − x − s
  Vector dual;       // c + Q x − Aᵀy − Eᵀz
  // The largest entries of those three, and of x and y.
  double primal_norm = 0, upper_norm = 0, dual_norm = 0, x_norm = 0, y_norm = 0;
  double mu = 0, primal_objective = 0, dual_objective = 0;
  Residuals errors;  // relative, much as a proof measures them

 private:
  void measure_columns(const Variables& now);
  void find_primal(const Variables& now);
  void measure_rows();

  const BoundedForm& form_;
  const VariablePieces& pieces_;
  KktSystem& equations_;
  double objective_unit_;
  Vector curved_;
  double followed_norm_ = 0;  // the largest x since `primal` came from a product
};

}  // namespace dikin::mehrotra
