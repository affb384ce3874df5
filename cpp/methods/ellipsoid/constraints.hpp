#pragma once

#include <optional>

#include "methods/ellipsoid/shape.hpp"
#include "methods/ellipsoid/subspace.hpp"
#include "model/program.hpp"

namespace dikin::khachiyan {

// An LP in the null space of its equations, where x = origin + N u. The constraints are numbered as the rows,
// then the columns' bounds, and then the objective.
class Constraints {
 public:
  Constraints(const Program& lp, Vector near);
  Constraints(const Constraints&) = delete;
  Constraints& operator=(const Constraints&) = delete;

  int dimension() const { return equations_.dimension(); }
  int objective() const { return static_cast<int>(lower_.size()); }
  auto N() const { return equations_.basis(); }

  Vector values(const Vector& u) const { return at_origin_ + G_.transpose() * u; }
  Cut cut(int i, double sign, double excess) const { return {i, sign, sign * G_.col(i), excess}; }

  // The constraint that these values are furthest from meeting, if each is widened by this distance.
  std::optional<Cut> most_violated(const Vector& values, double widening) const;

  // The distance from the origin to the furthest of the constraints that are not huge.
  double extent() const;

  // Takes weights under which the normals nearly cancel. Adds those of the equations, and takes out the rest.
  void complete(Vector& weights) const;

 private:
  Vector lower_, upper_;
  Eigen::MatrixXd normals_;  // a column for each constraint
  Subspace equations_;
  Eigen::MatrixXd G_;  // Nᵀ times the normals
  Vector at_origin_, lengths_;
};

}  // namespace dikin::khachiyan
