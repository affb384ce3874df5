#include "methods/classical/classical_method.hpp"

#include "methods/classical/step_length.hpp"

namespace dikin::classical {
namespace {

// A run ends after this many full steps in which no measure of error has halved.
constexpr double kPatience = 40;
// An error below this is rounding, and halving it is no progress.
constexpr double kNegligible = 1e-15;
// A vector is worth the driver's test once its violation is this small beside its gain.
constexpr double kNearCertificate = 1e-4;

}  // namespace

ClassicalMethod::ClassicalMethod(const Task& task, Form form)
    : task(task), form(std::move(form)), lp(this->form.lp), proof_(task.program) {}

void ClassicalMethod::start() {
  forget_progress();
  begin();
  find_direction();
  take_stock();
}

bool ClassicalMethod::step() {
  task.context.watch.check();
  if (idle_steps_ > kPatience || errors_.worst() == kInfinity || !move()) return false;
  find_direction();
  take_stock();
  return true;
}

void ClassicalMethod::forget_progress() { records_.fill(kInfinity); }

void ClassicalMethod::take_stock() {
  point_ = {form.shift + form.T.times(x.head(form.lp.columns())), form.R.times(y.head(form.lp.rows()))};
  errors_ = proof_.residuals(point_);
  // The relative gap stays near 1 while a huge objective falls, so the absolute one counts too.
  const double gap = errors_.gap * (1 + std::abs(task.program.objective(point_.x)));
  const std::array measures{errors_.primal, errors_.dual, errors_.gap, gap};
  idle_steps_ += pace;
  for (size_t k = 0; k < measures.size(); ++k) {
    if (records_[k] < kNegligible || !(measures[k] < records_[k] / 2)) continue;
    records_[k] = measures[k];
    idle_steps_ = 0;
  }
}

double ClassicalMethod::duality_gap() const {
  return std::abs(form.lp.c.dot(x.head(form.lp.columns())) - form.lp.b.dot(y.head(form.lp.rows())));
}

void ClassicalMethod::describe(Iterate& iterate) const {
  iterate.step = length;
  iterate.duality_gap = duality_gap() / std::abs(task.objective_scale);
}

std::vector<Vector> ClassicalMethod::farkas_guesses() const {
  const auto& [A, b, c] = form.lp;
  std::vector<Vector> guesses;
  for (const Vector* candidate : {&y, &dy}) {
    if (candidate->size() == 0) continue;
    const Vector u = candidate->head(A.rows);
    const double gain = b.dot(u) / (1 + largest(b));
    if (gain > 0 && highest(A.transpose_times(u)) < kNearCertificate * gain)
      guesses.push_back(form.R.times(u));
  }
  return guesses;
}

std::vector<Vector> ClassicalMethod::ray_guesses() const {
  const auto& [A, b, c] = form.lp;
  std::vector<Vector> guesses;
  for (const Vector* candidate : {&dx, &x}) {
    if (candidate->size() == 0) continue;
    // Bounded variables keep shrinking while the others grow, so only the positive part can be a ray.
    const Vector ray = candidate->head(A.columns()).cwiseMax(0.0);
    const double gain = -c.dot(ray) / (1 + largest(c));
    if (gain > 0 && largest(A.times(ray)) < kNearCertificate * gain) guesses.push_back(form.T.times(ray));
  }
  return guesses;
}

}  // namespace dikin::classical
