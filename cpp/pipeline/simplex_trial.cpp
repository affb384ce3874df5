#include "pipeline/simplex_trial.hpp"

#include <system_error>

#include "pipeline/pivoting.hpp"
#include "support/thread_start.hpp"

namespace dikin {
namespace {

// An interior solve takes as long as about 35 iterations, with its analysis. The simplex run gets a budget
// equal to this many iterations. It may go on while it is on course to finish within that many.
constexpr double kSureIterations = 3, kMostIterations = 12;

// Pivots jump about in arrays over the rows and columns. Beyond this many of those they mostly miss the
// caches, and take up to this many times as long as their count says. A factor's dense kernels do not.
constexpr double kVariablesInCache = 1e5, kMostPivotSlowing = 3;

}  // namespace

double slowing_of_pivots(const Program& lp) {
  return std::clamp((lp.rows() + lp.columns()) / kVariablesInCache, 1.0, kMostPivotSlowing);
}

SimplexTrial::SimplexTrial(Job& job, const PresolvedProblem& presolved)
    : job_(job),
      presolved_(presolved),
      is_alongside_(job.context.pool.size() > 1),
      settings_{.tol = job.settings.tol, .route = Route::fastest} {
  context_.watch.stop_when(&must_stop_);
  job.context.watch.stop_when(&has_won_);
}

SimplexTrial::~SimplexTrial() {
  job_.context.watch.stop_when(nullptr);
  {
    const std::lock_guard lock(mutex_);
    must_stop_ = true;
    changed_.notify_all();
  }
  if (thread_.joinable()) thread_.join();
}

void SimplexTrial::raise_budget(double iteration_work) {
  const std::lock_guard lock(mutex_);
  iteration_work_ = std::max(iteration_work_, iteration_work);
  try {
    if (!thread_.joinable() && !has_ended_) thread_ = start_thread([this] { run(); });
  } catch (const std::system_error&) {
    has_ended_ = true;  // the interior method does without it
  }
  publish();
}

void SimplexTrial::allow_for(double iteration_work) {
  raise_budget(iteration_work);
  if (!is_alongside_) wait_for_turn();
  job_.context.watch.check();
}

void SimplexTrial::expect_more(bool is_likely) {
  const std::lock_guard lock(mutex_);
  expects_more_ = is_likely;
  publish();
}

bool SimplexTrial::settle(double least_work) {
  job_.context.watch.stop_when(nullptr);
  end_predictions();
  try {
    if (!job_.limit) {
      raise_budget(slowing_of_pivots(presolved_.program()) * least_work / kSureIterations);
      wait_for_turn();
    }
  } catch (const OutOfTime&) {
    job_.limit = Status::time_limit;
  }
  const std::lock_guard lock(mutex_);
  const Mark& last = *std::ranges::find_if(marks_.begin(), marks_.end() - 1, [&](const Mark& mark) {
    return mark.iteration_work > iteration_work_;
  });
  job_.pivots += last.pivots - settled_.pivots;
  job_.work += last.work - settled_.work;
  settled_ = last;
  if (!has_won_) return false;
  job_.verifier.adopt(std::move(own_->verifier));
  job_.credit_simplex();
  job_.limit.reset();
  return true;
}

bool SimplexTrial::is_paused() {
  const std::lock_guard lock(mutex_);
  return !is_within_budget();
}

void SimplexTrial::run() {
  bool has_answer = false;
  job_.context.pool.lend(is_alongside_ ? 1 : 0);
  try {
    own_ = std::make_unique<Job>(job_.program, settings_, context_);
    Job& own = *own_;
    run_simplex(own, presolved_,
                Allowance([this](double work, double forecast) { return may_go_on(work, forecast); }));
    has_answer = own.verifier.verdict() == Status::optimal ? own.verifier.has_vertex()
                                                           : own.verifier.verdict().has_value();
  } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): it was stopped, or memory ran out
  }
  job_.context.pool.lend(0);
  const std::lock_guard lock(mutex_);
  if (own_) marks_.push_back({marks_.back().iteration_work, own_->work, own_->pivots});
  if (!has_answer) own_.reset();
  has_answer_ = has_answer;
  has_ended_ = true;
  publish();
}

bool SimplexTrial::may_go_on(double work, double forecast) {
  std::unique_lock lock(mutex_);
  const double needed =
      slowing_of_pivots(presolved_.program()) * std::min(work / kSureIterations, forecast / kMostIterations);
  marks_.push_back({std::max(marks_.back().iteration_work, needed), own_->work, own_->pivots});
  publish();
  job_.context.pool.lend(0);
  changed_.wait(lock, [&] { return (is_alongside_ && expects_more_) || is_within_budget() || must_stop_; });
  job_.context.pool.lend(is_alongside_ ? 1 : 0);
  return !must_stop_;
}

// To be called under the lock after each change.
void SimplexTrial::publish() {
  has_won_ = has_answer_ && is_within_budget();
  changed_.notify_all();
}

void SimplexTrial::wait_for_turn() {
  constexpr std::chrono::milliseconds kBetweenChecks(5);
  Watch& watch = job_.context.watch;
  const auto is_over = [&] {
    std::unique_lock lock(mutex_);
    return changed_.wait_for(lock, kBetweenChecks, [&] { return has_ended_ || !is_within_budget(); });
  };
  for (double since = watch.seconds();; watch.check()) {
    const bool may_return = is_over();
    const double now = watch.seconds();
    seconds_waited_ += now - std::exchange(since, now);
    if (may_return) return;
  }
}

}  // namespace dikin
