#pragma once

#include "model/editable_program.hpp"
#include "model/settings.hpp"
#include "pipeline/active_set_system.hpp"

namespace dikin {

// The active set of a QP's last optimum, as the first guess for the next. The scaled matrices and their
// factor stay for as long as only costs and bounds change.
class WarmActiveSet {
 public:
  void remember(const Program& program, const Point& optimum);
  bool has_guess() const { return !guess_.held.empty(); }

  // Carries the guess through changes to the matrix A.
  void follow(const EditableProgram::Changes& changes);
  void forget_factor();

  // The status is optimal only if the point is proved. Q must be convex, and no bounds may cross.
  Solution solve(const Program& program, const Settings& settings, Context& context);

 private:
  Context context_;  // The factor outlives a solve, so it cannot use that solve's threads.
  std::optional<ActiveSetSystem> system_;
  mehrotra::ActivePoint guess_;
};

}  // namespace dikin
