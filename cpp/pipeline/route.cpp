#include "pipeline/route.hpp"

#include "pipeline/polish.hpp"
#include "pipeline/simplex_trial.hpp"
#include "support/log.hpp"

namespace dikin {
namespace {

// An iteration is dear from this much work, in all and for each entry of A. A dense matrix needs more, since
// no pivot is cheap there.
constexpr double kDear = 1e6, kDearPerEntry = 10, kDearPerDenseEntry = 30;
// The analysis and the start cost as much as so many iterations.
constexpr double kSetUpIterations = 8;

bool is_dear(double work, const Pattern& A) {
  const bool is_dense = 2.0 * A.entries() > static_cast<double>(A.rows) * A.columns();
  return work >= std::max(kDear, (is_dense ? kDearPerDenseEntry : kDearPerEntry) * A.entries());
}

// One interior run. It follows the predictions of the analysis, and starts a trial at the first dear one.
class Contest {
 public:
  Contest(Job& job, const PresolvedProblem& presolved, bool may_pivot)
      : job_(job), presolved_(presolved), may_pivot_(may_pivot) {
    job.context.before_factoring = [this](double work) { predicted(work); };
  }
  ~Contest() { job_.context.before_factoring = {}; }
  Contest(const Contest&) = delete;
  Contest& operator=(const Contest&) = delete;

  std::optional<Point> run(Driver& driver, const Attempt& attempt) {
    std::optional<Point> last;
    try {
      last = driver.run(presolved_, Goal::optimum, attempt, [this] { analysed(); });
    } catch (const OutOfTime&) {
      job_.limit = Status::time_limit;
    } catch (const OutOfMemory&) {
      if (simplex_wins()) return {};
      throw;
    }
    if (simplex_wins()) return {};
    job_.work += iteration_work_ * (kSetUpIterations + static_cast<double>(job_.iterations - iterations_));
    return last;
  }

 private:
  void predicted(double work) {
    iteration_work_ = work;
    if (may_pivot_ && !trial_ && is_dear(work, presolved_.program().A)) {
      log_line(job_.context, "route", "simplex beside primal-dual, since the factor looks dear: at least ",
               Rough{work / 1e6, "ms"}, " an iteration");
      log_start(job_.context, "ordering, and simplex");
      trial_.emplace(job_, presolved_);
    }
    if (trial_) trial_->allow_for(work);
  }

  void analysed() {
    if (trial_) {
      trial_->end_predictions();
    } else if (may_pivot_) {
      log_line(job_.context, "route", "primal-dual, since its factor looks cheap");
    }
  }

  // A trial that wins takes the place of the interior stage. One that loses goes before it, with only the
  // seconds by which it held that up.
  bool simplex_wins() {
    if (!trial_) return false;
    const double waited_within = trial_->seconds_waited();
    const std::int64_t pivots = job_.pivots;
    log_start(job_.context, "simplex");
    const bool wins = trial_->finish();
    Stage stage{"simplex", job_.pivots - pivots, trial_->seconds_waited()};
    Stage& interior = job_.stages.back();
    interior.seconds -= waited_within;
    if (wins) {
      stage.seconds += interior.seconds;
      interior = std::move(stage);
      job_.iterations = iterations_;
      log_line(job_.context, "route", "simplex, which ended within its share of the work");
    } else {
      job_.stages.insert(job_.stages.end() - 1, std::move(stage));
      if (!job_.limit)
        log_line(job_.context, "route", "primal-dual, since simplex did not end within its share");
    }
    return wins;
  }

  Job& job_;
  const PresolvedProblem& presolved_;
  bool may_pivot_;
  std::int64_t iterations_ = job_.iterations;  // before the run
  double iteration_work_ = 0;
  std::optional<SimplexTrial> trial_;
};

}  // namespace

std::optional<Point> run_by_route(Job& job, Driver& driver, const PresolvedProblem& presolved,
                                  const Attempt& attempt) {
  return Contest(job, presolved,
                 job.settings.route == Route::fastest && !attempt.is_retry && !wants_polish(job))
      .run(driver, attempt);
}

}  // namespace dikin
