#include "pipeline/polish.hpp"

#include "pipeline/stage_timer.hpp"
#include "support/log.hpp"

namespace dikin {

void polish(Job& job, Method& method, const PresolvedProblem& presolved) {
  Verifier& verifier = job.verifier;
  const bool may_have_optimum = !verifier.has_ray() && verifier.verdict() != Status::infeasible;
  if (!wants_polish(job) || job.limit || !may_have_optimum || !method.can_polish()) return;
  const StageTimer stage(job.stages, "polish", job.context.watch);
  log_start(job.context, "polish");
  try {
    method.polish([&](const Point& point) { return verifier.offer_point(presolved.restore(point)); });
  } catch (const OutOfTime&) {
    job.limit = Status::time_limit;
  }
}

}  // namespace dikin
