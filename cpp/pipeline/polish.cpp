#include "pipeline/polish.hpp"

#include "pipeline/stage_timer.hpp"
#include "support/log.hpp"

namespace dikin {
namespace {

// A term under this share of its row's terms is rounding.
constexpr double kRoundingOfRow = 1e-14;

// Presolve works out some linear columns from their rows, so they meet an active bound only up to rounding.
Point with_exact_bounds(Point point, const Program& program, const Proof& proof) {
  const SparseMatrix& A = program.A;
  const double nearby = kRoundingOfRow * largest(point.x);
  Vector row_sizes;
  for (int j = 0; j < program.columns(); ++j) {
    if (A.count(j) == 0 || (program.is_quadratic() && program.Q.count(j) > 0)) continue;
    for (const double bound : {program.lower[j], program.upper[j]}) {
      const double distance = std::abs(point.x[j] - bound);
      if (distance == 0 || !(distance <= nearby)) continue;
      if (row_sizes.size() == 0) row_sizes = proof.row_sums(point.x).size;
      bool is_rounding = true;
      for (int p = A.start[j]; p < A.start[j + 1]; ++p)
        is_rounding &= distance * std::abs(A.value[p]) <= kRoundingOfRow * row_sizes[A.index[p]];
      if (is_rounding) point.x[j] = bound;
    }
  }
  return point;
}

void try_polish(Job& job, Method& method, const PresolvedProblem& presolved, bool is_rescue) {
  Verifier& verifier = job.verifier;
  const bool may_have_optimum = !verifier.has_ray() && verifier.verdict() != Status::infeasible;
  if (!wants_polish(job) || job.limit || !may_have_optimum || !method.can_polish()) return;
  const StageTimer stage(job.stages, "polish", job.context.watch);
  log_start(job.context, "polish");
  try {
    method.polish(
        [&](const Point& point) {
          return verifier.offer_point(
              with_exact_bounds(presolved.restore(point), job.program, verifier.proof()));
        },
        is_rescue);
  } catch (const OutOfTime&) {
    job.limit = Status::time_limit;
  }
}

}  // namespace

void polish(Job& job, Method& method, const PresolvedProblem& presolved) {
  try_polish(job, method, presolved, !job.verifier.has_optimal_point());
}

bool polish_early(Job& job, Method& method, const PresolvedProblem& presolved) {
  const std::size_t count = job.stages.size();
  try_polish(job, method, presolved, false);
  if (job.verifier.verdict() != Status::optimal || job.stages.size() == count) {
    job.stages.resize(count);
    return false;
  }
  job.stages[count - 1].seconds -= job.stages.back().seconds;
  return true;
}

}  // namespace dikin
