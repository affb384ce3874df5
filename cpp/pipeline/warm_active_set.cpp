#include "pipeline/warm_active_set.hpp"

#include <cmath>

#include "pipeline/verifier.hpp"
#include "support/log.hpp"

namespace dikin {
namespace {

using mehrotra::ActivePoint;
using mehrotra::Held;

// A row, or a column that was not polished, is taken to be at its bound within this share of its terms.
constexpr double kAtBound = 1e-8;

Held held_at(double value, double lower, double upper, double multiplier, double size) {
  if (value == lower || (multiplier > 0 && value - lower <= kAtBound * size)) return Held::at_lower;
  if (value == upper || (multiplier < 0 && upper - value <= kAtBound * size)) return Held::at_upper;
  return Held::no;
}

}  // namespace

void WarmActiveSet::forget_factor() { system_.reset(); }

void WarmActiveSet::remember(const Program& program, const Point& optimum) {
  const Vector &x = optimum.x, &y = optimum.y;
  const auto rows = Proof(program).row_sums(x);
  const Vector z = program.gradient(x) - program.A.transpose_times(y);
  ActivePoint guess{Vector(x.size() + y.size()), y, {}};
  guess.x << x, rows.value;
  const double sense = program.sense(), size = largest(x);
  for (int j = 0; j < program.columns(); ++j)
    guess.held.push_back(held_at(x[j], program.lower[j], program.upper[j], sense * z[j], size));
  for (int i = 0; i < program.rows(); ++i) {
    guess.held.push_back(
        held_at(rows.value[i], program.row_lower[i], program.row_upper[i], sense * y[i], rows.size[i]));
  }
  guess_ = std::move(guess);
}

// A new column starts at its lower bound, and a new row as inactive.
void WarmActiveSet::follow(const EditableProgram::Changes& changes) {
  forget_factor();
  if (!has_guess()) return;
  const int n = length(changes.old_column), m = length(changes.old_row);
  ActivePoint guess{Vector::Zero(n + m), Vector::Zero(m), std::vector(n, Held::at_lower)};
  guess.held.resize(n + m, Held::no);
  for (int k = 0; k < n + m; ++k) {
    const int old = k < n ? changes.old_column[k] : changes.old_row[k - n];
    if (old < 0) continue;
    const int from = k < n ? old : changes.columns + old;
    guess.x[k] = guess_.x[from];
    guess.held[k] = guess_.held[from];
    if (k >= n) guess.y[k - n] = guess_.y[old];
  }
  guess_ = std::move(guess);
}

Solution WarmActiveSet::solve(const Program& program, const Settings& settings, Context& context) {
  log_line(context, "route", "the model's last active set");
  log_start(context, "active set");
  const double started = context.watch.seconds();
  Verifier verifier(program, settings.tol, context);
  int guesses = 0;
  try {
    context_.watch = context.watch;
    context_.memory_limit = context.memory_limit;
    if (!system_ || system_->sense() != program.sense()) system_.emplace(program, context_);
    if (system_->solve(program, guess_)) verifier.offer_point({guess_.x.head(program.columns()), guess_.y});
    guesses = system_->guesses();
  } catch (const OutOfTime&) {    // NOLINT(bugprone-empty-catch): the next solve finds that out for itself
  } catch (const OutOfMemory&) {  // NOLINT(bugprone-empty-catch): a presolved problem may still fit
  }
  Solution solution = verifier.conclude(Status::stalled);
  solution.iterations = guesses;
  solution.stages.push_back({"active set", guesses, context.watch.seconds() - started});
  return solution;
}

}  // namespace dikin
