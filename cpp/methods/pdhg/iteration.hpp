// Halpern's iteration on the reflected PDHG operator (Lu, Peng and Yang 2025). From z = (x, y), the operator
// gives
//
//   x̄ = clip(x − τ (c − Aᵀy)),    ȳ = the projection of y + σ (b − A (2x̄ − x)) on its signs,
//
// and step k from the anchor z₀ goes to z = k/(k+1) · (2z̄ − z) + z₀/(k+1).
#pragma once

#include <optional>

#include "methods/pdhg/step_sizes.hpp"
#include "model/program.hpp"

namespace dikin::pdhg {

// Lengths in the norm that the step sizes give, without the primal weight.
struct Distances {
  double primal, dual;
};

class Iteration {
 public:
  // The program must outlive this. Without scales, it finds its own.
  Iteration(const Program& program, std::optional<Scales> scales, ThreadPool& pool, Watch& watch);

  const Program& program() const { return program_; }
  const Scales& scales() const { return scales_; }
  const StepSizes& sizes() const { return sizes_; }
  // A x, and c − Aᵀy.
  void find_activities(const Vector& x, Vector& activities) const;
  void find_reduced_costs(const Vector& y, Vector& reduced) const;

  // The ratio of the costs' size to the right-hand side's, which is a first guess at the primal weight.
  double natural_weight() const;

  // Makes a point the anchor, with τ = η/ω and σ = ηω for the primal weight ω.
  void restart(const Point& anchor, double weight);
  // Frees the vectors of the steps, until the next restart.
  void rest();
  void step();
  // The same step, which also keeps z̄ and z̄ − z.
  void recorded_step();
  int steps() const { return steps_; }  // since the restart

  // These describe the last recorded step.
  const Point& point() const { return point_; }
  const Point& change() const { return change_; }
  Distances from_anchor() const;
  // The length of z̄ − z in the norm in which the operator is nonexpansive. It also finds activities().
  double fixed_point_error();
  const Vector& activities() const { return activities_; }

  // Whether a step has shown that η is too large, as it is if the power method has missed the norm. Then
  // the next restart takes the η that is always safe.
  bool has_overstepped() const { return has_overstepped_; }

 private:
  Iteration(const Program& program, const SparseMatrix& by_rows, std::optional<Scales> scales,
            ThreadPool& pool, Watch& watch);
  template <bool IsRecorded>
  void take_step();

  const Program& program_;
  ThreadPool& pool_;
  BlockedProduct columns_, rows_;
  Scales scales_;
  StepSizes sizes_;
  double eta_, tau_ = 0, sigma_ = 0;
  int steps_ = 0;
  bool has_overstepped_ = false;
  Vector reflected_x_, y_;  // x itself is a mean of the first and the anchor
  Point anchor_, point_, change_;
  Vector reflected_activities_, activities_;
};

}  // namespace dikin::pdhg
