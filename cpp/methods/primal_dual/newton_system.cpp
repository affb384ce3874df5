#include "methods/primal_dual/newton_system.hpp"

namespace dikin::mehrotra {
namespace {

// A direction may miss its equations by these shares of the residual that it removes, and of the tolerance.
constexpr double kShareOfResidual = 0.05, kShareOfTolerance = 0.01;
// An LP's dual equations are often met long before the end. They may still be missed by this share of the
// least multiplier on the central path, which is μ over the largest slack.
constexpr double kShareOfMultiplier = 0.1;
// It cannot miss them by less than these shares of x and y.
constexpr double kRoundingOfX = 1e-16, kRoundingOfY = 1e-15;
// Once refinement costs a direction this share of its length, every direction is refined.
constexpr double kHarmfulLoss = 0.1;
// A back end that iterates may miss the target of a typical product by this share, and the rows by this share
// of the relative gap.
constexpr double kTargetLeeway = 0.2, kShareOfGap = 0.01;

}  // namespace

NewtonSystem::NewtonSystem(const Task& task, Regularisation::Weights weights, const Vector& curvature,
                           const VariablePieces& pieces, KktSystem& equations, const Variables& now,
                           const Optimality& at)
    : curvature_(curvature),
      pieces_(pieces),
      equations_(equations),
      now_(now),
      at_(at),
      regularisation_(weights, task.tol, pieces.pairs() > 0, curvature.size() > 0),
      refinement_(equations, task.context.watch),
      tol_(task.tol) {
  for (Vector* v : {&d_, &rho_, &g_, &residual_.dual}) v->resize(pieces.variables());
  for (Vector* v : {&over_s_, &product_, &over_product_, &target_}) v->resize(pieces.pairs());
  for (Vector* v : {&rows_, &residual_.primal}) v->resize(at.primal.size());
}

Direction NewtonSystem::zero_direction() const {
  const Vector pairs = Vector::Zero(pieces_.pairs());
  return {Vector::Zero(pieces_.variables()), Vector::Zero(at_.primal.size()), pairs, pairs, {}};
}

void NewtonSystem::factor() {
  regularisation_.relax_convexity();
  delta_ = regularisation_.of_duals(at_.mu);
  do {
    find_weights();
  } while (!equations_.factor(d_, delta_) && regularisation_.add_convexity());
  primal_share_ = regularisation_.primal_share(at_);
  primal_ = primal_share_ * at_.primal;
}

void NewtonSystem::find_weights() {
  const auto z_over_s = [this](Eigen::Index k) {
    const double z = now_.z[k], product = product_[k] = now_.s[k] * z;
    return z * (over_s_[k] = z * (over_product_[k] = 1 / product));
  };
  pieces_.each([&](const Piece& piece) {
    const auto of_bounded = regularisation_.of_bounded();
    const auto of_free = regularisation_.of_free(at_.mu);
    for_each(piece.lower, [&](auto j) { rho_[j] = of_bounded(d_[j] = z_over_s(j)); });
    for_each(piece.upper, [&](auto j) { rho_[j] = of_bounded(d_[j] += z_over_s(piece.pair_of(j))); });
    for_each(piece.free, [&](auto j) {
      d_[j] = 0;
      rho_[j] = of_free(now_.x[j]);
    });
    if (curvature_.size() > 0) rho_(piece.all) += (1 + regularisation_.convexity()) * curvature_(piece.all);
    for_each(piece.all, [&](auto j) { d_[j] = 1 / (d_[j] + rho_[j]); });
  });
}

void NewtonSystem::solve_reduced(Direction& direction) {
  if (equations_.iterates()) {
    solve_inexactly(direction);
  } else {
    equations_.solve(g_, primal_, direction.x, direction.y, allowed_misses());
  }
  complete(direction);
  if (refines_all_) refine(direction);
}

// The error goes into the target, so that the direction still meets the rows and the dual equations, and only
// misses its aim for s z a little (Al-Jeiroudi and Gondzio 2009).
void NewtonSystem::solve_inexactly(Direction& direction) {
  const double leeway = kTargetLeeway * std::sqrt(at_.mu);
  const Vector* departures =
      equations_.solve_inexactly(g_, primal_, direction.x, direction.y, allowed_misses().primal, leeway);
  if (departures == nullptr) return;
  pieces_.each([&](const Piece& piece) {
    for_each(piece.lower, [&](auto j) { target_[j] += (*departures)[j] * over_s_[j]; });
    for_each(piece.upper,
             [&](auto j) { target_[piece.pair_of(j)] -= (*departures)[j] * over_s_[piece.pair_of(j)]; });
  });
}

// Δs and Δz follow from Δx and the target.
void NewtonSystem::complete(Direction& direction) const {
  direction.max_step = pieces_.sum([&](const Piece& piece) {
    const double share = primal_share_;
    Top fall_of_s, fall_of_z;
    const auto set = [&](Eigen::Index k, int lane, double ds) {
      const double u = ds * over_s_[k], v = target_[k] - u;
      direction.u[k] = u;
      direction.v[k] = v;
      fall_of_s.add(lane, -u);
      fall_of_z.add(lane, -v);
    };
    for_lanes(piece.lower, [&](auto j, int lane) { set(j, lane, direction.x[j]); });
    for_lanes(piece.upper,
              [&](auto j, int lane) { set(piece.pair_of(j), lane, share * at_.upper[j] - direction.x[j]); });
    return Lengths{until_zero(fall_of_s.value()), until_zero(fall_of_z.value())};
  });
}

Sides<double> NewtonSystem::allowed_misses() const {
  const double negligible = kShareOfTolerance * std::min(tol_, at_.errors.gap);
  // Without bounds, an exact step of a QP is the last.
  const double share = curvature_.size() > 0 && pieces_.pairs() == 0 ? 0 : kShareOfResidual;
  const double affordable = equations_.iterates() ? kShareOfGap * std::min(at_.errors.gap, 1.0) : 0;
  const double hidden = curvature_.size() == 0 ? kShareOfMultiplier * at_.mu / (1 + at_.x_norm) : 0;
  return {std::max({share * at_.primal_norm, negligible, affordable, kRoundingOfX * at_.x_norm}),
          std::max({share * at_.dual_norm, negligible, hidden, kRoundingOfY * (1 + at_.y_norm)})};
}

// Sets the dual part of the residual, and returns its largest entry.
double NewtonSystem::find_dual_miss(const Direction& direction) {
  Vector& miss = residual_.dual;
  equations_.transpose_times(direction.y, miss);
  equations_.add_couplings(direction.x, -1, miss);
  const Top top = pieces_.sum([&](const Piece& piece) {
    const auto dz = [&](Eigen::Index k) { return now_.z[k] * direction.v[k]; };
    const auto rest = [&](Eigen::Index j) { return at_.dual[j] - miss[j] + rho_[j] * direction.x[j]; };
    Top part;
    for_each(piece.upper, [&](auto j) { miss[j] -= dz(piece.pair_of(j)); });
    for_lanes(piece.lower, [&](auto j, int lane) { part.add_size(lane, miss[j] = rest(j) - dz(j)); });
    for_lanes(piece.free, [&](auto j, int lane) { part.add_size(lane, miss[j] = rest(j)); });
    return part;
  });
  return top.value();
}

NewtonSystem::Refined NewtonSystem::refine(Direction& direction) {
  const Sides<double> allowed = allowed_misses();
  equations_.times(direction.x, rows_);
  residual_.primal = primal_ - rows_;
  if (delta_ > 0) residual_.primal -= delta_ * direction.y;
  const double primal_miss = largest(residual_.primal);
  const bool meets_rows = !(primal_miss > allowed.primal);
  if (meets_rows && equations_.meets_columns_by_formula()) return {primal_miss, false};
  const double dual_miss = find_dual_miss(direction);
  if (meets_rows && !(dual_miss > allowed.dual)) return {primal_miss, false};

  refinement_.solve(d_, delta_, allowed, residual_, x_change_, y_change_);
  target_ = direction.u + direction.v;
  direction.x += x_change_;
  direction.y += y_change_;
  complete(direction);
  const double primal_left = largest(residual_.primal), dual_left = largest(residual_.dual);
  // A Q that is indefinite by rounding causes errors too, and those would mislead the factor.
  if (curvature_.size() == 0)
    equations_.report({primal_miss / allowed.primal, dual_miss / allowed.dual},
                      {primal_left / allowed.primal, dual_left / allowed.dual});
  return {dual_left <= allowed.dual ? primal_left : std::max(primal_left, dual_left), true};
}

// While one pass through the factor is accurate enough to choose by, only the final direction is refined.
const Vector* NewtonSystem::finish(Direction& direction) {
  const Lengths before = direction.max_step.capped();
  const Refined refined = refine(direction);
  regularisation_.adjust_ceiling(refined.error, d_, at_);
  refines_all_ = refines_all_ || direction.max_step.primal < (1 - kHarmfulLoss) * before.primal ||
                 direction.max_step.dual < (1 - kHarmfulLoss) * before.dual;
  return refined.has_changed ? nullptr : &rows_;
}

}  // namespace dikin::mehrotra
