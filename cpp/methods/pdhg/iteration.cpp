#include "methods/pdhg/iteration.hpp"

#include <cmath>

namespace dikin::pdhg {
namespace {

// η is this share of 1/‖A‖, beyond which the iteration can diverge.
constexpr double kStepShare = 0.998;

double weighted_square(const Eigen::VectorXf& step, ThreadPool& pool, const auto& entry) {
  return sum_wide_pieces(pool, length(step), [&](Span span) {
    Sum sum;
    for_lanes(span, [&](auto k, int lane) { sum.add(lane, entry(k) * entry(k) / step[k]); });
    return sum.value();
  });
}

}  // namespace

Iteration::Iteration(const Program& program, std::optional<Scales> scales, ThreadPool& pool, Watch& watch)
    : Iteration(program, program.A.transposed(), std::move(scales), pool, watch) {}

Iteration::Iteration(const Program& program, const SparseMatrix& by_rows, std::optional<Scales> scales,
                     ThreadPool& pool, Watch& watch)
    : program_(program),
      pool_(pool),
      columns_(program.A, pool),
      rows_(by_rows, pool),
      scales_(scales ? std::move(*scales) : equilibrated(program.A, by_rows, pool, watch)),
      sizes_(step_sizes(program.A, by_rows, scales_, pool)),
      eta_(kStepShare / scaled_norm(columns_, rows_, sizes_, watch)),
      reflected_activities_(program.rows()),
      activities_(program.rows()) {}

double Iteration::natural_weight() const {
  const auto finite = [](const Vector& bounds) {
    return bounds.array().isFinite().select(bounds.array().abs(), 0);
  };
  const double costs = program_.c.cwiseAbs2().dot(sizes_.column.cast<double>());
  const double sides = (finite(program_.row_lower).max(finite(program_.row_upper)).square() *
                        sizes_.row.cast<double>().array())
                           .sum();
  return costs > 0 && sides > 0 ? std::sqrt(costs / sides) : 1.0;
}

void Iteration::restart(const Point& anchor, double weight) {
  anchor_ = anchor;
  if (point_.x.size() + point_.y.size() == 0)
    point_ = change_ = {Vector::Zero(anchor.x.size()), Vector::Zero(anchor.y.size())};
  reflected_x_ = anchor_.x;
  y_ = anchor_.y;
  steps_ = 0;
  if (std::exchange(has_overstepped_, false)) eta_ = kStepShare;
  tau_ = eta_ / weight;
  sigma_ = eta_ * weight;
}

void Iteration::rest() {
  for (Vector* v : {&reflected_x_, &y_, &anchor_.x, &anchor_.y, &point_.x, &point_.y, &change_.x, &change_.y})
    v->resize(0);
}

template <bool IsRecorded>
void Iteration::take_step() {
  const double k = steps_++;
  columns_.each(y_, [&](Span span, BlockedProduct::Results priced) {
    const double share = k / (k + 1), tau = tau_;
    const double *c = program_.c.data(), *lower = program_.lower.data(), *upper = program_.upper.data();
    const double* anchor = anchor_.x.data();
    const float* size = sizes_.column.data();
    double *reflected = reflected_x_.data(), *kept = point_.x.data(), *change = change_.x.data();
    for_each(span, [=](auto j) {
      const double x = anchor[j] + share * (reflected[j] - anchor[j]);
      const double next = lesser(greater(x - tau * size[j] * (c[j] - priced[j]), lower[j]), upper[j]);
      reflected[j] = next + (next - x);
      if constexpr (IsRecorded) {
        kept[j] = next;
        change[j] = next - x;
      }
    });
  });
  rows_.each(reflected_x_, [&](Span span, BlockedProduct::Results activity) {
    const double share = (k + 1) / (k + 2), sigma = sigma_;
    const double *lower = program_.row_lower.data(), *upper = program_.row_upper.data();
    const double* anchor = anchor_.y.data();
    const float* size = sizes_.row.data();
    double *y = y_.data(), *kept = point_.y.data(), *change = change_.y.data();
    double* kept_activity = reflected_activities_.data();
    for_each(span, [=](auto i) {
      const double step = sigma * size[i], old = y[i];
      const double next = greater(old + step * (lower[i] - activity[i]), 0) +
                          lesser(old + step * (upper[i] - activity[i]), 0);
      y[i] = anchor[i] + share * (next + (next - old) - anchor[i]);
      if constexpr (IsRecorded) {
        kept[i] = next;
        change[i] = next - old;
        kept_activity[i] = activity[i];
      }
    });
  });
}

void Iteration::step() { take_step<false>(); }
void Iteration::recorded_step() { take_step<true>(); }

Distances Iteration::from_anchor() const {
  return {
      std::sqrt(weighted_square(sizes_.column, pool_, [&](auto j) { return point_.x[j] - anchor_.x[j]; })),
      std::sqrt(weighted_square(sizes_.row, pool_, [&](auto i) { return point_.y[i] - anchor_.y[i]; }))};
}

double Iteration::fixed_point_error() {
  // A (x̄ − x) is the difference of the two activities.
  const double coupling = rows_.sum(point_.x, [&](Span span, BlockedProduct::Results activity) {
    Sum sum;
    for_lanes(span, [&](auto i, int lane) {
      sum.add(lane, change_.y[i] * (reflected_activities_[i] - (activities_[i] = activity[i])));
    });
    return sum.value();
  });
  const double apart = weighted_square(sizes_.column, pool_, [&](auto j) { return change_.x[j]; }) / tau_ +
                       weighted_square(sizes_.row, pool_, [&](auto i) { return change_.y[i]; }) / sigma_;
  has_overstepped_ = has_overstepped_ || (eta_ > kStepShare && 2 * std::abs(coupling) > apart);
  return std::sqrt(std::max(apart + 2 * coupling, 0.0));
}

void Iteration::find_activities(const Vector& x, Vector& activities) const {
  activities.resize(program_.rows());
  rows_.each(x, [&](Span span, BlockedProduct::Results activity) {
    for_each(span, [&](auto i) { activities[i] = activity[i]; });
  });
}

void Iteration::find_reduced_costs(const Vector& y, Vector& reduced) const {
  reduced.resize(program_.columns());
  columns_.each(y, [&](Span span, BlockedProduct::Results priced) {
    for_each(span, [&](auto j) { reduced[j] = program_.c[j] - priced[j]; });
  });
}

}  // namespace dikin::pdhg
