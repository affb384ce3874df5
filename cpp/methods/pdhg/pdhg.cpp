#include "methods/pdhg/pdhg.hpp"

#include <cmath>

#include "methods/pdhg/iteration.hpp"
#include "methods/pdhg/working_set.hpp"

namespace dikin::pdhg {
namespace {

// A check for a restart costs about two steps. The steps between two are this share of all so far, within
// these limits.
constexpr double kStepsPerCheck = 0.05;
constexpr int kShortestStretch = 32, kLongestStretch = 200;
// A restart comes when the fixed-point error has fallen to the first share of its value at the last one, or
// to the second and is rising, or after the third share of all steps (Lu, Peng and Yang 2025).
constexpr double kSufficientFall = 0.2, kNecessaryFall = 0.5, kLongestEpoch = 0.36;
// It also comes when what the working set leaves out is this share of that error.
constexpr double kMostNeglected = 1;
// At a restart the primal weight goes this far, in its logarithm, towards the ratio of the distances that y
// and x have travelled. It stays within the last factor of its first value.
constexpr double kWeightShare = 0.75, kWeightRange = 1e8;
// A weight that is off by the first factor brings on a restart, after the second share of all steps.
constexpr double kMostImbalance = 3, kShortestEpoch = 0.1;
// A new working set must bring the work of a step down to this share.
constexpr double kWorthShrinking = 0.75;
// It is meant to last for at least this share of all steps so far.
constexpr double kLookahead = 0.2;
// From so many steps on, it lasts long enough to repay an order that suits the cache.
constexpr int kStepsToReorder = 500;
// The whole LP is measured, and shown to the driver, once the steps have grown by the first factor. The
// driver gets guesses of a certificate at the second, and a log gets a line at the third.
constexpr double kGrowthToMeasure = 1.06, kGrowthToGuess = 1.25, kGrowthToLog = 1.5;
// A run gives up after so many steps if, at its present rate, it would need this many times its work so far.
constexpr double kPatientSteps = 100'000, kHopeless = 30;
// An error that has not fallen by this factor in the second half of a run suggests that there is no optimum.
constexpr double kClearFall = 2;
// The work of setting up an Iteration, and of measuring a point, in steps.
constexpr double kStepsToSetUp = 30, kStepsToMeasure = 3;

// Something that is due whenever a count has grown by a factor.
class Geometric {
 public:
  explicit Geometric(double growth) : growth_(growth) {}

  bool is_due(std::int64_t count) {
    if (static_cast<double>(count) < next_) return false;
    next_ = growth_ * static_cast<double>(count);
    return true;
  }

 private:
  double growth_, next_ = 0;
};

// The LP of a working set, and the iteration on it.
struct Part {
  Part(WorkingSet chosen, const Iteration& whole, const Vector& x, bool may_reorder, Context& context)
      : set(std::move(chosen)),
        program(set.take_part_of(whole.program(), x, may_reorder)),
        iteration(program, set.part_of(whole.scales()), context.pool, context.watch) {}

  WorkingSet set;
  Program program;
  Iteration iteration;
};

class Pdhg final : public Forecasting {
 public:
  Pdhg(const Task& task, const Vector* x0)
      : task_(task),
        program_(task.program),
        whole_(program_, {}, task.context.pool, task.context.watch),
        screening_(program_, whole_.sizes()),
        first_weight_(whole_.natural_weight()),
        weight_(first_weight_),
        work_(kStepsToSetUp * step_work(program_.A)) {
    now_.point = {x0 != nullptr ? *x0 : Vector::Zero(program_.columns()), Vector::Zero(program_.rows())};
    now_.point.x = now_.point.x.cwiseMax(program_.lower).cwiseMin(program_.upper);
    whole_.find_activities(now_.point.x, now_.activities);
    now_.reduced_costs = program_.c;
    errors_ = relative_errors(program_, now_, task_.objective_unit, task_.context.pool);
    anchor_ = now_;
    whole_.restart(now_.point, weight_);
  }

  void start() override {}
  bool step() override { return take_steps(1) > 0; }

  // Which steps the caller asks to see changes none of them.
  int take_steps(int most) override {
    if (has_given_up_) return 0;
    int taken = 0;
    for (bool is_last = false; !is_last;) {
      if (std::exchange(must_restart_, false)) restart();
      Iteration& iteration = active();
      const double work = step_work(iteration.program().A);
      task_.context.watch.tick(static_cast<std::int64_t>(work));
      work_ += work;
      const bool is_check = ++steps_ == next_check_, is_first = iteration.steps() == 0;
      is_last = ++taken == most;
      if (!is_check && !is_first && !is_last) {
        iteration.step();
        continue;
      }
      iteration.recorded_step();
      const double error = iteration.fixed_point_error();
      if (is_first) first_error_ = last_error_ = error;
      if (is_check && check(error)) break;
      if (is_last) measure();
    }
    is_worth_logging_ = log_.is_due(steps_);
    may_lack_optimum_ = convergence_.recent_fall() < kClearFall && guesses_.is_due(steps_);
    return taken;
  }

  Point point() const override { return now_.point; }
  Residuals errors() const override { return errors_; }
  double work() const override { return work_; }
  const Convergence& convergence() const override { return convergence_; }

  // Without an optimum, the steps tend to a fixed vector, which is the certificate (Applegate and others
  // 2024).
  std::vector<Vector> farkas_guesses() const override {
    if (!may_lack_optimum_ || errors_.primal == 0) return {};
    return {last_change().y, now_.point.y - anchor_.point.y};
  }

  std::vector<Vector> ray_guesses() const override {
    if (!may_lack_optimum_) return {};
    return {last_change().x, now_.point.x - anchor_.point.x};
  }

  void describe(Iterate& iterate) const override { iterate.step = steps_ > 0 ? 1 : 0; }
  bool is_worth_logging() const override { return is_worth_logging_; }

 private:
  Iteration& active() { return part_ ? part_->iteration : whole_; }

  Point last_change() const {
    if (!part_) return whole_.change();
    Point change{Vector::Zero(program_.columns()), Vector::Zero(program_.rows())};
    part_->set.write_back(part_->iteration.change(), change);
    return change;
  }

  void measure() {
    if (part_) {
      part_->set.write_back(part_->iteration.point(), now_.point);
      whole_.find_activities(now_.point.x, now_.activities);
    } else {
      now_.point = whole_.point();
      now_.activities = whole_.activities();
    }
    whole_.find_reduced_costs(now_.point.y, now_.reduced_costs);
    errors_ = relative_errors(program_, now_, task_.objective_unit, task_.context.pool);
  }

  // Decides on a restart. Returns whether it has measured the whole LP.
  bool check(double error) {
    const auto steps = static_cast<double>(steps_);
    next_check_ += std::clamp(static_cast<int>(kStepsPerCheck * steps), kShortestStretch, kLongestStretch);
    const double before = std::exchange(last_error_, error);
    must_restart_ = error <= kSufficientFall * first_error_ ||
                    (error <= kNecessaryFall * first_error_ && error > before) ||
                    active().steps() >= kLongestEpoch * steps || active().has_overstepped();
    if (!measures_.is_due(steps_) && !must_restart_) return false;

    measure();
    work_ += kStepsToMeasure * step_work(program_.A);
    neglected_ = part_ ? screening_.neglected_step(part_->set, now_, weight_) : 0;
    must_restart_ = must_restart_ || neglected_ > kMostNeglected * error;
    if (!must_restart_ && active().steps() >= kShortestEpoch * steps) {
      const double imbalance = wanted_weight() / weight_;
      must_restart_ = std::max(imbalance, 1 / imbalance) > kMostImbalance;
    }
    convergence_.note(work_, std::sqrt(errors_.gap * errors_.worst()));
    has_given_up_ = !(error < kInfinity) ||
                    (steps >= kPatientSteps && convergence_.effort_to_reach(task_.tol) > kHopeless * work_);
    return true;
  }

  double wanted_weight() {
    const Distances moved = active().from_anchor();
    if (!(moved.primal > 0 && moved.dual > 0)) return weight_;
    return std::clamp(moved.dual / moved.primal, first_weight_ / kWeightRange, first_weight_ * kWeightRange);
  }

  void restart() {
    weight_ *= std::pow(wanted_weight() / weight_, kWeightShare);
    choose_working_set();
    anchor_ = now_;
    active().restart(part_ ? part_->set.part_of(now_.point) : now_.point, weight_);
  }

  void choose_working_set() {
    const bool must_change = neglected_ > 0;
    if (must_change) screening_.note_mistakes(part_->set, now_);
    WorkingSet set = screening_.choose(
        now_, anchor_, std::max(kLookahead * static_cast<double>(steps_) / active().steps(), 1.0));
    const double work = step_work(length(set.rows), length(set.columns), set.entries);
    if (!must_change && work > kWorthShrinking * step_work(active().program().A)) return;
    part_.reset();
    if (work > kWorthShrinking * step_work(program_.A)) return;
    whole_.rest();
    part_ = std::make_unique<Part>(std::move(set), whole_, now_.point.x, steps_ >= kStepsToReorder,
                                   task_.context);
    work_ += kStepsToSetUp * work;
  }

  const Task task_;
  const Program& program_;
  Iteration whole_;
  Screening screening_;
  std::unique_ptr<Part> part_;
  Priced now_, anchor_;  // in the whole LP
  Residuals errors_;
  Convergence convergence_;
  const double first_weight_;
  double weight_, work_;
  double first_error_ = 0, last_error_ = 0, neglected_ = 0;
  std::int64_t steps_ = 0, next_check_ = kShortestStretch;
  Geometric measures_{kGrowthToMeasure}, guesses_{kGrowthToGuess}, log_{kGrowthToLog};
  bool must_restart_ = false, has_given_up_ = false, may_lack_optimum_ = false, is_worth_logging_ = true;
};

// Other settings would not help a run that has slowed down. Pivots finish from its point instead.
constexpr std::array kOneAttempt{Attempt{}};

}  // namespace

std::unique_ptr<Forecasting> make_method(const Task& task, const Vector* x0) {
  return std::make_unique<Pdhg>(task, x0);
}

double step_work(double rows, double columns, double entries) {
  constexpr double kPerEntry = 1.2, kPerRowOrColumn = 1.2, kPerStep = 200;
  // A step waits for memory, so one whose data outgrow the caches is slower, by up to this factor.
  constexpr double kWorkInCache = 3e5, kMostSlowing = 2;
  const double work = kPerEntry * entries + kPerRowOrColumn * (rows + columns) + kPerStep;
  return work * std::clamp(std::sqrt(work / kWorkInCache), 1.0, kMostSlowing);
}

}  // namespace dikin::pdhg

namespace dikin {

MethodFactory restarted_pdhg(std::optional<Vector> x0) {
  const auto estimate = [x0 = std::move(x0)](const Task& task, const Forecast&) {
    const Vector* start = x0 && task.is_users_problem ? &*x0 : nullptr;
    return Estimate<Method>{.iteration_work = pdhg::step_work(task.program.A),
                            .construct = [task, start] { return pdhg::make_method(task, start); }};
  };
  return {.estimate = estimate, .linear_attempts = pdhg::kOneAttempt, .is_first_order = true};
}

}  // namespace dikin
