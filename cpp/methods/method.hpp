#pragma once

#include <functional>
#include <memory>
#include <span>

#include "methods/attempt.hpp"
#include "model/solution.hpp"
#include "support/estimate.hpp"

namespace dikin {

// A method supplies a start and a step. The driver owns limits, history and the verdict, and believes
// nothing that a method says until it is proved on the original data. Vectors here are in the rows and
// columns of the LP that the method was made for.
class Method {
 public:
  virtual ~Method() = default;

  virtual void start() = 0;

  // Returns false if the method cannot move, or has stopped making progress.
  virtual bool step() = 0;

  // A method whose steps are too cheap to examine one by one takes several, up to `most`. Returns how many.
  virtual int take_steps(int /*most*/) { return step() ? 1 : 0; }

  // The current iterate, with its estimate of the other side.
  virtual Point point() const = 0;

  // A basis near the current iterate, if the method has one: columns, and rows counted on from the columns.
  virtual Indices basic_variables() const { return {}; }

  // The method's own, cheap estimate of point()'s relative errors. It tells the driver when to try a proof.
  virtual Residuals errors() const = 0;

  // A method may call `measure` for the true errors of point(), if its next step depends on them.
  virtual void consult(const std::function<Residuals()>& /*measure*/) {}

  // Vectors that may be near a certificate, in any scale; none while nothing suggests one. A Farkas vector
  // has the rows' multipliers, and then the cones'.
  virtual std::vector<Vector> farkas_guesses() const = 0;
  virtual std::vector<Vector> ray_guesses() const = 0;

  // Fills in the step, the duality gap, and the potential or barrier parameter if there is one. The gap and
  // the parameter are in the units of the user's objective.
  virtual void describe(Iterate& iterate) const = 0;

  // A method that takes very many small steps leaves most of them out of a log.
  virtual bool is_worth_logging() const { return true; }

  // After its last step, a method may solve on the active set that its iterates suggest. It shows each
  // result to `accepts`, until that returns true, and returns whether it did. It tries harder for a
  // rescue, when no iterate was proved optimal.
  using Acceptance = std::function<bool(const Point&)>;
  virtual bool can_polish() const { return false; }
  virtual bool polish(const Acceptance& /*accepts*/, bool /*is_rescue*/) { return false; }
};

// What one run of a method is given. A solve may need several: see pipeline/solve.hpp.
struct Task {
  const Program& program;  // a minimisation whose bounds do not cross; it outlives the method
  Context& context;
  double tol;
  Attempt attempt;
  // False on the auxiliary LPs that look for a certificate, where the user's start and optimum do not apply.
  bool is_users_problem;
  // The objective of `program`, offset included, is this times the user's. It is negative for a maximisation.
  double objective_scale;
  // An objective of `program` that is far below this is as good as zero.
  double objective_unit = 1;
  bool may_be_polished = true;  // otherwise the method need not prepare for that
};

// A method as a solve knows it: what it accepts, how it retries, and how to make it for a task.
struct MethodFactory {
  // It may decline an auxiliary LP, by returning no method.
  using Maker = std::function<std::unique_ptr<Method>(const Task&)>;

  // For a method of LPs that has the usual attempts, and does not predict its work.
  static MethodFactory from(Maker make) {
    return {[make = std::move(make)](const Task& task, const Forecast&) {
      return Estimate<Method>{.construct = [&make, task] { return make(task); }};
    }};
  }

  // The estimate must not outlive the factory.
  std::function<Estimate<Method>(const Task&, const Forecast&)> estimate;
  std::span<const Attempt> linear_attempts = kUsualAttempts;
  std::span<const Attempt> quadratic_attempts{};  // none if it accepts no Q
  std::span<const Attempt> conic_attempts{};      // none if it accepts no cones
  // Such a method finds certificates in its own steps, and would be as slow on an auxiliary LP as on the LP.
  bool is_first_order = false;

  bool accepts(const Program& program) const { return !attempts(program).empty(); }
  std::span<const Attempt> attempts(const Program& program) const {
    if (program.has_cones()) return conic_attempts;
    return program.is_linear() ? linear_attempts : quadratic_attempts;
  }
};

}  // namespace dikin
