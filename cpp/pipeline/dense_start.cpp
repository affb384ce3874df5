#include "pipeline/dense_start.hpp"

#include "kkt/dense/dense_system.hpp"
#include "pipeline/active_set_system.hpp"
#include "pipeline/polish.hpp"
#include "pipeline/stage_timer.hpp"
#include "support/log.hpp"

namespace dikin {

void try_active_set_if_dense(Job& job) {
  const Program& program = job.program;
  if (!wants_polish(job) || !suits_dense_system(program.A, program.Q)) return;
  log_line(job.context, "route", "guesses of the active set first, since Q is dense");
  log_start(job.context, "active set");
  const StageTimer stage(job.stages, "active set", job.context.watch, &job.iterations);
  const int n = program.columns(), m = program.rows();
  const Vector x = Vector::Zero(n).cwiseMax(program.lower).cwiseMin(program.upper);
  mehrotra::ActivePoint guess{Vector(n + m), Vector::Zero(m), std::vector(n + m, mehrotra::Held::no)};
  guess.x << x, program.A.times(x);
  ActiveSetSystem system(program, job.context);
  if (system.solve(program, guess)) job.verifier.offer_point({guess.x.head(n), guess.y});
  job.iterations += system.guesses();
}

}  // namespace dikin
