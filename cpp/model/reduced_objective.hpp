#pragma once

#include <optional>

#include "model/program.hpp"
#include "support/watch.hpp"

namespace dikin {

// A QP's objective, rewritten by its equations and fixed columns. Gaussian elimination solves each equation
// for one variable, which gives x = T x + t wherever they all hold. The objective at T x + t has the same
// value there, and its matrix TᵀQT is convex exactly if Q is convex along the equations.
class ReducedObjective {
 public:
  // Returns nothing if there is nothing to substitute, or if the matrices would fill in too much.
  static std::optional<ReducedObjective> of(const Program& original, Watch& watch);

  // The same rows and bounds, with the new objective.
  const Program& program() const { return program_; }

  // The duals of the original objective, from those of the new one.
  Vector original_duals(const Point& point) const;
  // T d, which keeps the equations and the fixed columns as they are.
  Vector along_equations(const Vector& direction) const { return T_.transpose_times(direction); }

 private:
  explicit ReducedObjective(const Program& original) : original_(&original) {}

  bool eliminate(Watch& watch);
  bool substitute_back(Watch& watch);
  bool rewrite_objective(Watch& watch);

  const Program* original_;
  Program program_;
  // Column k of U is an equation, less multiples of the earlier columns of U. Column k of L holds those
  // multiples. The pivot is the first entry in U.
  SparseMatrix L_, U_;
  Indices rows_;
  std::vector<double> sides_;
  SparseMatrix T_;  // by rows
  Vector t_;
};

}  // namespace dikin
