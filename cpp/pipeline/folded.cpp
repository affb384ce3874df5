#include "pipeline/folded.hpp"

#include "presolve/folding.hpp"
#include "support/log.hpp"

namespace dikin {
namespace {

// A smaller LP is solved in milliseconds as it is, and the search would show in the time of all that have no
// symmetry.
constexpr int kEntriesWorthFolding = 20'000;

std::optional<Folding> find_folding(Job& job) {
  const Settings& settings = job.settings;
  if (!job.is_open() || !settings.presolve || settings.route == Route::method ||
      job.program.A.entries() < kEntriesWorthFolding)
    return {};
  const PhaseTimer timer(job.context, Phase::presolve);
  log_start(job.context, "folding");
  const double began = job.context.watch.seconds();
  std::optional<Folding> folding = Folding::of(job.program, job.context.watch);
  if (!folding) return {};
  job.stages.push_back({"folding", 0, job.context.watch.seconds() - began});
  const Program& folded = folding->program();
  log_line(job.context, "folding", "by symmetry, to ", Counted{folded.rows(), "row"}, ", ",
           Counted{folded.columns(), "column"}, ", ", Counted{folded.A.entries(), "nonzero"});
  return folding;
}

// A vertex of the folded LP unfolds to the centre of a face. That face is smaller than the optimal one, so it
// leaves the job's own crossover fewer pushes.
Settings settings_for(Job& job, const Folding& folding) {
  Settings settings = job.settings;
  if (!settings.observer) return settings;
  settings.observer = [&job, &folding, before = Vector()](Iterate iterate) mutable {
    iterate.point = folding.unfold(iterate.point);
    job.observe(iterate, before);
    return job.limit.has_value();
  };
  return settings;
}

}  // namespace

void solve_folded(Job& job, const std::function<void(Job&)>& solve) {
  const std::optional<Folding> folding = find_folding(job);
  if (!folding) return;
  const Settings settings = settings_for(job, *folding);
  Job own(folding->program(), settings, job.context);
  own.iterations = job.iterations;
  own.pivots = job.pivots;
  try {
    solve(own);
  } catch (const OutOfTime&) {
    own.limit = Status::time_limit;
  }
  job.stages.insert(job.stages.end(), own.stages.begin(), own.stages.end());
  job.iterations = own.iterations;
  job.pivots = own.pivots;
  job.work += own.work;
  job.limit = own.limit;

  const Solution found = own.verifier.conclude(Status::stalled);
  if (const auto& certificate = found.certificate) {
    if (found.status == Status::infeasible) job.verifier.offer_farkas(folding->unfold_rows(*certificate));
    if (found.status == Status::unbounded) job.verifier.offer_ray(folding->unfold_columns(*certificate));
  }
  job.verifier.offer_point(folding->unfold(found.point));
  if (own.limit == Status::cutoff && !job.cutoff.offer(folding->unfold(own.cutoff.point())))
    job.limit.reset();
  if (job.is_open()) return log_line(job.context, "folding", "undone, since it has led to no proof");
  job.winner = own.winner;
}

}  // namespace dikin
