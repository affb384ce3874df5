#include "pipeline/pivoting.hpp"

#include <tuple>

#include "pipeline/stage_timer.hpp"
#include "simplex/simplex.hpp"
#include "simplex/textbook.hpp"
#include "support/log.hpp"
#include "vertex/crossover.hpp"

namespace dikin {
namespace {

using simplex::BasicSolution;
using simplex::Outcome;

// A basis that fails the proof is optimised again with tolerances this much smaller.
constexpr double kTightening = 1e-2;
constexpr int kProofAttempts = 3;
// On nearly dependent rows a small violation can buy much objective, so a vertex first faces this tighter
// test.
constexpr double kTightlyFeasible = 1e-10;
// A log gets a line whenever the pivots have grown by this share.
constexpr double kLogGrowth = 0.25;
// After a proof of the cutoff has failed, the pivots get this much work for each entry, row and column, and
// at least this share of their work so far. So the proofs take a small part of the time.
constexpr double kWorkBetweenCutoffProofs = 50, kCutoffGrowth = 0.1;

// Refinement can leave tiny entries where a certificate has zeros, and an exact proof fails on them. They may
// also be true, so they are dropped only for a second try. Says whether there were any.
bool drop_refinement_noise(Vector& certificate) {
  constexpr double kNoise = 1e-18;  // as a share of the largest entry
  const auto noise = certificate.array().abs() < kNoise * largest(certificate) && certificate.array() != 0;
  if (!noise.any()) return false;
  certificate = noise.select(0, certificate);
  return true;
}

// One stage of pivots, on the presolved LP if there is one, and then on the user's where that is needed.
class Pivoting {
 public:
  Pivoting(Job& job, bool is_simplex, Allowance allowance)
      : job_(job),
        timer_(job.context, Phase::vertex),
        stage_(job.stages, is_simplex ? "simplex" : "crossover", job.context.watch, &job.pivots),
        is_simplex_(is_simplex),
        is_observed_(is_simplex && job.settings.observer &&
                     (job.settings.route == Route::simplex || job.settings.observer_is_log)),
        allowance_(std::move(allowance)) {
    log_start(job.context, job.stages.back().name);
  }

  bool is_spent() const { return allowance_.is_spent(); }

  // start(hooks) takes the state to where optimise() can go on. Returns whether nothing is left to do.
  template <class Start>
  bool run(BasicSolution& state, const PresolvedProblem* presolved, const Start& start) {
    const bool was_open = job_.is_open();
    state_ = &state;
    presolved_ = presolved;
    counted_pivots_ = state.pivots();
    counted_work_ = state.work();
    simplex::Hooks hooks{[this](int k, double direction) { return proves_infeasible(k, direction); },
                         [this](int k, double direction) { return proves_unbounded(k, direction); },
                         [this] { return stops(); }, is_observed_ && !job_.settings.observer_is_log};
    hooks.is_near_optimum = !is_simplex_;
    if (is_simplex_ && was_open && job_.cutoff.is_wanted()) hooks.cuts_off = [this] { return cuts_off(); };
    Outcome outcome = Outcome::stopped;
    try {
      job_.context.watch.check();  // the pivots look at the clock only after some work
      outcome = start(hooks);
      if (outcome == Outcome::optimal) outcome = prove(hooks);
    } catch (const OutOfTime&) {
      job_.limit = Status::time_limit;
      outcome = Outcome::stopped;
    }
    count();
    if (is_simplex_ && was_open && job_.verifier.verdict()) job_.credit_simplex();
    if (is_observed_ && job_.limit != Status::interrupted) observe();
    if (outcome == Outcome::stopped || outcome == Outcome::infeasible) {
      if (was_open && outcome == Outcome::infeasible) {
        job_.verifier.offer_point(point());
      } else if (was_open && job_.limit) {
        keep_last_basis();
      }
      return true;
    }
    if (is_done()) return true;
    if (job_.settings.rule) job_.verifier.offer_point(point());  // nothing else will give one
    return presolved != nullptr && (outcome == Outcome::optimal || outcome == Outcome::unbounded) &&
           run_from(presolved->restore(state.point(), state.basis()).second);
  }

  bool run_from(const Basis& basis) {
    BasicSolution state(job_.program, Scaling::choose(job_.program, job_.context.watch), job_.context.watch);
    return run(state, nullptr, [&](const simplex::Hooks&) {
      state.install(basis);
      return Outcome::optimal;
    });
  }

 private:
  bool is_done() const {
    const std::optional<Status> verdict = job_.verifier.verdict();
    return verdict && (verdict != Status::optimal || job_.verifier.has_vertex());
  }

  Point point() const { return presolved_ ? presolved_->restore(state_->point()) : state_->point(); }

  // The pivots work with perturbed costs. The duals for the true ones are those that prove a bound.
  Point unrestored_with_true_duals() {
    Point found = state_->point();
    found.y = state_->true_duals();
    return found;
  }

  // A run that was stopped before its first factors, or in the middle of new ones, has no basis.
  void keep_last_basis() {
    Basis basis = state_->basis();
    const auto basic =
        std::ranges::count(basis.columns, Place::basic) + std::ranges::count(basis.rows, Place::basic);
    if (!is_simplex_ || basic != state_->rows()) {
      job_.verifier.offer_point(point());
      return;
    }
    Watch unlimited;  // what is left takes one solve
    state_->set_watch(unlimited);
    Point last = state_->is_distrusted() ? state_->point() : unrestored_with_true_duals();
    state_->set_watch(job_.context.watch);
    if (presolved_) std::tie(last, basis) = presolved_->restore(last, basis);
    job_.verifier.offer_point(std::move(last));
    job_.stopped_basis = std::move(basis);
    job_.credit_simplex();
  }

  // At a basic solution the objective equals that of the duals, so it says when a proof is worth trying.
  bool cuts_off() {
    if (work_ < next_cutoff_test_) return false;
    const simplex::ComputationalForm& form = state_->form();
    if (!presolved_) {
      next_cutoff_test_ = work_ + form.columns();
      double cost = 0;
      for (int j = 0; j < form.columns(); ++j) cost += form.cost[j] * state_->primal[j].value;
      if (!job_.cutoff.is_passed_by(cost / form.objective_scale + job_.program.offset)) return false;
    }
    const Point found = unrestored_with_true_duals();
    if (job_.cutoff.offer(presolved_ ? presolved_->restore(found) : found)) job_.limit = Status::cutoff;
    const double size = job_.program.A.entries() + job_.program.rows() + job_.program.columns();
    next_cutoff_test_ = work_ + std::max(kWorkBetweenCutoffProofs * size, kCutoffGrowth * work_);
    return job_.limit == Status::cutoff;
  }

  Outcome optimise(const simplex::Hooks& hooks) {
    if (!job_.settings.rule) return vertex::reach_vertex(*state_, hooks);
    return simplex::textbook_simplex(*state_, *job_.settings.rule, hooks,
                                     [this](Vector y) { return proves_infeasible(std::move(y)); });
  }

  Outcome prove(const simplex::Hooks& hooks) {
    for (int attempt = 1;; ++attempt) {
      const Outcome outcome = optimise(hooks);
      if (outcome != Outcome::optimal && outcome != Outcome::unbounded) return outcome;
      const bool is_last = attempt == kProofAttempts;
      if (outcome == Outcome::unbounded) {
        job_.verifier.offer_point(point());
      } else {
        if (!is_simplex_) state_->rest();  // the proof of a large LP needs that memory
        auto [point, basis] = presolved_ ? presolved_->restore(state_->point(), state_->basis())
                                         : std::pair(state_->point(), state_->basis());
        job_.verifier.offer_vertex(std::move(point), std::move(basis),
                                   is_last ? kInfinity : kTightlyFeasible);
      }
      // Refinement has shown that the basis is feasible, even if its point has too few digits to show it.
      if (is_last && !presolved_ && !state_->primal.is_violated()) job_.verifier.end_farkas_search();
      if (is_last || is_done()) return outcome;
      state_->distrust_factors();
      state_->primal.tolerance *= kTightening;
      state_->dual.tolerance *= kTightening;
    }
  }

  bool proves_infeasible(int k, double direction) {
    return !job_.verifier.verdict() && proves_infeasible(-direction * state_->row_multipliers(k));
  }

  bool proves_infeasible(Vector y) {
    do {
      job_.verifier.offer_farkas(presolved_ ? presolved_->restore_farkas(y) : y);
    } while (job_.verifier.verdict() != Status::infeasible && drop_refinement_noise(y));
    return job_.verifier.verdict() == Status::infeasible;
  }

  bool proves_unbounded(int k, double direction) {
    Vector ray = direction * state_->edge(k);
    do {
      job_.verifier.offer_ray(presolved_ ? presolved_->restore_ray(ray) : ray);
    } while (!job_.verifier.has_ray() && drop_refinement_noise(ray));
    return job_.verifier.has_ray();
  }

  void count() {
    job_.pivots += state_->pivots() - std::exchange(counted_pivots_, state_->pivots());
    const auto work = static_cast<double>(state_->work() - std::exchange(counted_work_, state_->work()));
    work_ += work;
    job_.work += work;
  }

  bool stops() {
    count();
    if (is_observed_ && job_.pivots >= next_observed_) observe();
    if (!job_.limit && job_.settings.route == Route::simplex && job_.pivots >= job_.settings.max_iterations)
      job_.limit = Status::iteration_limit;
    allowance_.note(work_, static_cast<double>(job_.pivots - first_pivot_),
                    [&] { return state_->primal.violations() + state_->dual.violations(); });
    return job_.limit || is_spent();
  }

  void observe() {
    if (job_.pivots == std::exchange(last_observed_, job_.pivots)) return;
    next_observed_ = job_.pivots + 1;
    if (job_.settings.observer_is_log)
      next_observed_ += static_cast<std::int64_t>(kLogGrowth * static_cast<double>(job_.pivots));
    Iterate iterate;
    iterate.number = static_cast<int>(job_.pivots);
    iterate.point = point();
    iterate.step = observed_x_.size() > 0 ? 1 : 0;
    job_.observe(iterate, observed_x_);
  }

  Job& job_;
  PhaseTimer timer_;
  StageTimer stage_;
  bool is_simplex_, is_observed_;
  Allowance allowance_;
  double work_ = 0, next_cutoff_test_ = 0;
  std::int64_t first_pivot_ = job_.pivots;
  BasicSolution* state_ = nullptr;
  const PresolvedProblem* presolved_ = nullptr;
  std::int64_t counted_pivots_ = 0, counted_work_ = 0, last_observed_ = -1, next_observed_ = 0;
  Vector observed_x_;
};

}  // namespace

bool run_simplex(Job& job, const PresolvedProblem& presolved, Allowance allowance) {
  Pivoting pivoting(job, true, std::move(allowance));
  BasicSolution state(presolved.program(), Scaling::none(presolved.program()), job.context.watch);
  pivoting.run(state, &presolved,
               [&](const simplex::Hooks& hooks) { return simplex::start_cold(state, hooks); });
  return !pivoting.is_spent();
}

void run_simplex(Job& job, const Basis& basis) { Pivoting(job, true, {}).run_from(basis); }

void run_simplex(Job& job, BasicSolution& state, Allowance allowance) {
  Pivoting(job, true, std::move(allowance)).run(state, nullptr, [&](const simplex::Hooks&) {
    state.primal.tolerance = state.dual.tolerance = simplex::kTolerance;
    return Outcome::optimal;
  });
}

void run_crossover(Job& job, const Point& point, const PresolvedProblem* presolved, Allowance allowance,
                   const Indices& first_basis) {
  log_line(job.context, "crossover", "from the interior point to a vertex");
  Pivoting pivoting(job, false, std::move(allowance));
  const Program& program = presolved ? presolved->program() : job.program;
  try {
    const bool is_scaled = presolved != nullptr && job.settings.scale;
    for (const bool guess : {true, false}) {
      BasicSolution state(program,
                          is_scaled ? Scaling::none(program) : Scaling::choose(program, job.context.watch),
                          job.context.watch);
      const auto push = [&](const simplex::Hooks& hooks) {
        const Point start{point.x, program.sense() * point.y};
        return vertex::push_to_basis(state, start, guess, first_basis, hooks.stops) ? Outcome::optimal
                                                                                    : Outcome::stopped;
      };
      if (pivoting.run(state, presolved, push)) return;
    }
  } catch (const std::bad_alloc&) {
    return;  // the interior answer is still worth having
  }
}

}  // namespace dikin
