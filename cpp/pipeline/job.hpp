#pragma once

#include "model/settings.hpp"
#include "pipeline/cutoff.hpp"
#include "pipeline/verifier.hpp"

namespace dikin {

// One solve, as all that take part in it see it.
struct Job {
  Job(const Program& problem, const Settings& options, Context& resources)
      : program(problem), settings(options), context(resources), verifier(problem, options.tol, resources) {}

  bool is_open() const { return !verifier.verdict() && !limit; }

  // A method that was asked for by name keeps the credit, even if pivots had to finish its work.
  void credit_simplex() {
    if (settings.route == Route::fastest) winner = Winner::simplex;
  }

  // Completes an iterate whose point is set, and shows it to the observer. `before` holds the last x.
  void observe(Iterate& iterate, Vector& before) {
    const Vector& x = iterate.point.x;
    iterate.direction = x - (before.size() == x.size() ? before : x);
    iterate.objective = program.objective(x);
    iterate.residuals = verifier.proof().residuals(iterate.point);
    before = x;
    if (settings.observer(iterate)) limit = Status::interrupted;
  }

  const Program& program;
  const Settings& settings;
  Context& context;
  Verifier verifier;
  Cutoff cutoff{program, settings, context.watch};
  std::optional<Basis> stopped_basis;  // where a limit or the cutoff has stopped the simplex method
  std::vector<Stage> stages;
  std::int64_t iterations = 0, pivots = 0;
  double work = 0;
  Winner winner = Winner::interior;
  std::optional<Status> limit;  // that was reached. No run may follow it
};

}  // namespace dikin
