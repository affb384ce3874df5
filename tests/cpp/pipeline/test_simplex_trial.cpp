#include <doctest/doctest.h>

#include "pipeline/simplex_trial.hpp"
#include "samples.hpp"

namespace dikin::samples {
namespace {

// It takes enough pivots for a few forecasts.
Program covering_lp() {
  constexpr int kRows = 90, kColumns = 120;
  Random random(3);
  const Matrix A = Matrix::NullaryExpr(kRows, kColumns,
                                       [&] { return random.below(12) == 0 ? random.between(1, 2) : 0.0; });
  return make_lp(random.vector(kColumns, 1, 2), A, A.rowwise().sum(), Vector::Constant(kRows, kInfinity));
}

// Whether the trial wins, and the pivots that it reports.
std::pair<bool, std::int64_t> tried(const Program& program, int threads,
                                    std::initializer_list<double> predictions) {
  Context context{.pool = ThreadPool(threads)};
  const Settings settings;
  Job job(program, settings, context);
  const PresolvedProblem presolved(program, false, true, context, PresolveFor::interior);
  SimplexTrial trial(job, presolved);
  try {
    for (const double work : predictions) trial.allow_for(work);
  } catch (const Cancelled&) {  // NOLINT(bugprone-empty-catch): it has won already
  }
  const bool wins = trial.settle();
  CHECK(job.verifier.has_vertex() == wins);
  CHECK(!job.limit);
  return {wins, job.pivots};
}

TEST_CASE("a trial's outcome follows from the highest prediction, whatever the threads") {
  const Program program = covering_lp();
  const auto won = tried(program, 1, {1e9}), lost = tried(program, 1, {1});
  CHECK(won.first);
  CHECK(!lost.first);
  CHECK(lost.second < won.second);
  for (const int threads : {1, 2}) {
    CHECK(tried(program, threads, {1, 1e9, 1}) == won);
    CHECK(tried(program, threads, {0.5, 1}) == lost);
  }
}

TEST_CASE("a trial that has spent its budget keeps its pivots, and goes on from there") {
  const Program program = covering_lp();
  for (const int threads : {1, 2}) {
    Context context{.pool = ThreadPool(threads)};
    const Settings settings;
    Job job(program, settings, context);
    const PresolvedProblem presolved(program, false, true, context, PresolveFor::interior);
    SimplexTrial trial(job, presolved);
    trial.allow_for(1);
    CHECK(!trial.settle());
    CHECK(trial.is_paused());
    CHECK(trial.settle(1e9));
    CHECK(job.pivots == tried(program, 1, {1e9}).second);
  }
}

}  // namespace
}  // namespace dikin::samples
