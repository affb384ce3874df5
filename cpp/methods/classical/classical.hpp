// The textbook's interior methods. Each works on a form of the task's LP, and reports in that LP's own terms.
#pragma once

#include <optional>

#include "methods/method.hpp"

namespace dikin::classical {

// min cᵀx over Ax = b, x ≥ 0.
struct StandardLp {
  SparseMatrix A;
  Vector b, c;

  int rows() const { return A.rows; }
  int columns() const { return A.columns(); }
};

// A form's point (x, y) is (shift + T x, R y) in the LP that it was made from.
struct Form {
  StandardLp lp;
  Vector shift;
  SparseMatrix T, R;
  std::optional<Vector> start{};    // positive
  std::optional<double> optimum{};  // the least cᵀx, as the user states it
  bool is_start_feasible = true;    // only affine scaling takes a start that is not
};

struct Options {
  std::optional<double> step{};
  bool two_phase = false;
  bool short_step = false;  // `step` is a fraction of the way to Dikin's ellipsoid, and not to the boundary
};

std::unique_ptr<Method> affine_scaling(const Task& task, Form form, const Options& options);
std::unique_ptr<Method> dual_affine_scaling(const Task& task, Form form, const Options& options);
std::unique_ptr<Method> barrier(const Task& task, Form form, const Options& options);
std::unique_ptr<Method> self_dual(const Task& task, Form form, const Options& options);
std::unique_ptr<Method> potential_reduction(const Task& task, Form form, const Options& options);

// The form must be canonical: its last row is aᵀx = 1 with a ≥ 0, and the others have b = 0.
std::unique_ptr<Method> karmarkar(const Task& task, Form form, const Options& options);

}  // namespace dikin::classical
