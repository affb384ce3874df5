#include "methods/primal_dual/corrector_weights.hpp"

#include <array>

namespace dikin::mehrotra {
namespace {

// In order of preference, where several allow a full step.
constexpr std::array kWeights{1.0, 0.75, 0.5, 1.25, 0.3, 1.5, 0.15, 0.0};
constexpr int kCandidates = kWeights.size();

// For each weight, the largest share of an entry that a full step takes.
struct Falls {
  std::array<Top, kCandidates> of;

  void operator+=(const Falls& part) {
    for (int w = 0; w < kCandidates; ++w) of[w] += part.of[w];
  }
};

struct Choice {
  double weight, max_step;
};

Falls find_falls(const VariablePieces& pieces, const Vector& change, const Vector& corrected) {
  return pieces.sum_pairs([&](Span pairs) {
    Falls part;
    for_lanes(pairs, [&](auto k, int lane) {
      const double fall = -change[k], slope = change[k] - corrected[k];
      for (int w = 0; w < kCandidates; ++w) part.of[w].add(lane, fall + kWeights[w] * slope);
    });
    return part;
  });
}

// The weight that suits `deciding` best, and the maximum step that it leaves with `own`.
Choice best_weight(const Falls& deciding, const Falls& own) {
  int best = 0;
  for (int w = 1; w < kCandidates; ++w) {
    if (std::max(deciding.of[w].value(), 1.0) < deciding.of[best].value()) best = w;
  }
  return {kWeights[best], until_zero(own.of[best].value())};
}

void blend(const VariablePieces& pieces, Vector& from, Vector& to, double weight) {
  if (weight == 1) return from.swap(to);
  if (weight == 0) return;
  in_wide_pieces(pieces.pool(), length(from), [&](Span span) {
    const double kept = 1 - weight, taken = weight;
    for_each(span, [&](auto k) { from[k] = kept * from[k] + taken * to[k]; });
  });
}

}  // namespace

void weigh_in(const VariablePieces& pieces, Direction& corrected, bool is_tied, Direction& direction) {
  const auto primal_falls = [&] { return find_falls(pieces, direction.u, corrected.u); };
  const auto dual_falls = [&] { return find_falls(pieces, direction.v, corrected.v); };
  const auto alone = [](const Falls& falls) { return best_weight(falls, falls); };
  Choice primal{1, corrected.max_step.primal}, dual{1, corrected.max_step.dual};
  if (!is_tied) {
    if (primal.max_step < 1) primal = alone(primal_falls());
    if (dual.max_step < 1) dual = alone(dual_falls());
  } else if (corrected.max_step.shorter() < 1) {
    const Falls of_s = primal_falls(), of_z = dual_falls();
    Falls both = of_s;
    both += of_z;
    primal = best_weight(both, of_s);
    dual = best_weight(both, of_z);
  }
  blend(pieces, direction.x, corrected.x, primal.weight);
  blend(pieces, direction.u, corrected.u, primal.weight);
  blend(pieces, direction.y, corrected.y, dual.weight);
  blend(pieces, direction.v, corrected.v, dual.weight);
  direction.max_step = {primal.max_step, dual.max_step};
}

}  // namespace dikin::mehrotra
