#include "methods/primal_dual/step.hpp"

#include <cmath>

namespace dikin::mehrotra {
namespace {

// A step goes at least this far to the boundary, and leaves the blocking pair's product at this share of the
// μ to come.
constexpr double kLeastFraction = 0.9, kBlockingShare = 0.05;

}  // namespace

double mu_after(const VariablePieces& pieces, const Vector& product, const Direction& direction,
                Lengths lengths) {
  const double gap = pieces.sum_pairs([&](Span pairs) {
    Sum part;
    for_lanes(pairs, [&](auto k, int lane) { part.add(lane, product[k] * growth(direction, k, lengths)); });
    return part.value();
  });
  return gap / std::max(pieces.pairs(), 1);
}

// Mehrotra: stop short of the boundary where the blocking pair's product is a fraction of the μ to come.
Lengths step_lengths(const Vector& product, const Direction& direction, double next_mu,
                     double most_fraction) {
  const Lengths full = direction.max_step.capped();
  const auto damped = [&](double max_step, const Vector& change, const Vector& partner,
                          double partner_length) {
    if (kLeastFraction * max_step >= 1) return 1.0;
    constexpr double kAtBoundary = 1 - 1e-9;
    const auto blocks = [fall = -kAtBoundary / max_step](double share) { return share <= fall; };
    const auto k = std::find_if(change.data(), change.data() + change.size() - 1, blocks) - change.data();
    const double blocking = product[k] * (1 + partner_length * partner[k]);
    const double fraction = blocking > 0 ? 1 - kBlockingShare * next_mu / blocking : kLeastFraction;
    return std::min(std::clamp(fraction, kLeastFraction, most_fraction) * max_step, 1.0);
  };
  return {damped(direction.max_step.primal, direction.u, direction.v, full.dual),
          damped(direction.max_step.dual, direction.v, direction.u, full.primal)};
}

void move(const BoundedForm& form, const VariablePieces& pieces, const Direction& direction, Lengths lengths,
          Variables& now) {
  now.y += lengths.dual * direction.y;
  pieces.each([&](const Piece& piece) {
    const double primal = lengths.primal, dual = lengths.dual;
    const auto moved_x = [&](Eigen::Index j) { return now.x[j] + primal * direction.x[j]; };
    const auto moved_s = [&](Eigen::Index k) { return now.s[k] * (1 + primal * direction.u[k]); };
    const auto move_z = [&](Eigen::Index k) { now.z[k] *= 1 + dual * direction.v[k]; };
    for_each(piece.lower, [&](auto j) {
      // x and its slack round differently. The smaller of the two has the more correct digits.
      const double value = moved_x(j), slack = moved_s(j), bound = form.lower[j];
      const bool slack_leads = (slack <= std::abs(value)) | (value <= bound);
      now.x[j] = slack_leads ? bound + slack : value;
      now.s[j] = slack_leads ? slack : value - bound;
      move_z(j);
    });
    for_each(piece.upper_pair, [&](auto k) {
      now.s[k] = moved_s(k);
      move_z(k);
    });
    for_each(piece.free, [&](auto j) { now.x[j] = moved_x(j); });
  });
}

}  // namespace dikin::mehrotra
