#include "proof/exact/farkas.hpp"

#include <algorithm>

#include "proof/exact/correction.hpp"

namespace dikin::exact {
namespace {

// A residual below this share of its size is rounding, and any correction may turn its sign.
constexpr double kTight = 1e-15;
// What a correction leaves on the safe side of zero, so that rounding y to doubles cannot undo it.
constexpr double kMargin = 4 * kTight;
// A multiplier that a correction shrinks by this factor was meant to be zero.
constexpr double kVanished = 1e-24;
// A pivot below the first is usually an elimination's rounding, but large integers can make a true one.
constexpr double kNegligiblePivots[] = {1e-11, 1e-15};
// Each round takes one elimination. A vector that needs more is not near a certificate.
constexpr int kCorrectionRounds = 12;

bool may_select_infinity(Ball multiplier, double lower, double upper) {
  return (multiplier.may_be_positive() && std::isinf(lower)) ||
         (multiplier.may_be_negative() && std::isinf(upper));
}

// What some multipliers leave unproved.
struct Faults {
  Indices wrong, unsure;   // the columns whose residuals do, or may, select an infinite bound
  bool has_value = false;  // whether all the rest is a proof

  bool none() const { return has_value && wrong.empty() && unsure.empty(); }
};

class Search {
 public:
  Search(const Program& program, double least, Budget& budget)
      : program_(program), box_{program.lower, program.upper}, least_(least), budget_(budget) {}

  // The residuals of `cancelled` are known to be zero.
  Faults faults(const Multipliers& y, const Indices& cancelled = {}) const {
    budget_.spend(std::int64_t{4} * program_.A.entries() + program_.rows() + program_.columns());
    AccurateSum value;
    value.add(-least_);
    const auto price = [&](Ball multiplier, double lower, double upper) {
      value.add_product(multiplier.middle, multiplier.middle > 0 ? lower : upper);
      if (multiplier.radius == 0) return;
      const double reach = std::max(multiplier.may_be_positive() ? std::abs(lower) : 0.0,
                                    multiplier.may_be_negative() ? std::abs(upper) : 0.0);
      value.widen(multiplier.radius * reach + kUnderflow);
    };
    Faults found;
    for (int i = 0; i < program_.rows(); ++i) {
      if (may_select_infinity(y[i], program_.row_lower[i], program_.row_upper[i])) return found;
      price(y[i], program_.row_lower[i], program_.row_upper[i]);
    }
    std::vector<bool> is_cancelled(program_.columns());
    for (const int j : cancelled) is_cancelled[j] = true;
    for (int j = 0; j < program_.columns(); ++j) {
      if (is_cancelled[j]) continue;
      const Ball z = y.residual(program_.A, j);
      if (may_select_infinity(z, box_.lower[j], box_.upper[j])) {
        (std::abs(z.middle) > z.radius ? found.wrong : found.unsure).push_back(j);
      } else {
        price(z, box_.lower[j], box_.upper[j]);
      }
    }
    const Ball total = value.result();
    found.has_value = total.middle > total.radius && std::isfinite(total.middle);
    return found;
  }

  // Takes those implied bounds that are so near that, all together, they cost little of the value.
  void adopt(const Box& implied, const Vector& y, double value) {
    const double share = (value - least_) / (4.0 * program_.columns());
    for (int j = 0; j < program_.columns(); ++j) {
      const double z = -program_.A.column_dot(j, y), rounding = kMargin * residual_size(program_.A, j, y);
      if (std::abs(implied.lower[j]) * (std::max(z, 0.0) + rounding) < share)
        box_.lower[j] = implied.lower[j];
      if (std::abs(implied.upper[j]) * (std::max(-z, 0.0) + rounding) < share)
        box_.upper[j] = implied.upper[j];
    }
  }

  std::optional<Vector> correct(const Vector& y) const {
    for (const double negligible : kNegligiblePivots) {
      if (auto corrected = correct(y, negligible)) return corrected;
    }
    return {};
  }

 private:
  std::optional<Vector> correct(Vector y, double negligible) const {
    Indices columns = tight_columns(y);
    for (int round = 0; round < kCorrectionRounds; ++round) {
      Correction correction(program_.A, y, columns, negligible, budget_);
      Multipliers exact = correction.solve(Vector::Zero(length(correction.basis())));
      if (drop_vanished(y, exact.high)) {
        y = exact.high;
        if (!(largest(y) > 0)) return {};
        columns = tight_columns(y);
        continue;
      }
      Vector inside = correction.solve(margins(correction.basis())).high;
      if (faults(Multipliers(inside)).none()) return inside;
      if (faults(Multipliers(exact.high)).none()) return exact.high;

      if (!faults(exact, correction.basis()).has_value || !correction.enclose(exact)) return {};
      const Faults left = faults(exact, correction.basis());
      if (left.wrong.empty()) {
        return left.has_value && correction.spans(left.unsure) ? std::optional(exact.high) : std::nullopt;
      }
      columns = exchange(correction, exact, left.wrong);
      if (columns.empty()) return {};
    }
    return {};
  }

  // The sign that a residual may take: 0 if neither, as for a free column.
  double safe_sign(int j) const { return std::isfinite(box_.lower[j]) - std::isfinite(box_.upper[j]); }

  Vector margins(const Indices& columns) const {
    Vector shares(columns.size());
    for (int k = 0; k < length(columns); ++k) shares[k] = kMargin * safe_sign(columns[k]);
    return shares;
  }

  Indices tight_columns(const Vector& y) const {
    Indices found;
    for (int j = 0; j < program_.columns(); ++j) {
      const Ball z{-program_.A.column_dot(j, y), kTight * residual_size(program_.A, j, y)};
      if (may_select_infinity(z, box_.lower[j], box_.upper[j])) found.push_back(j);
    }
    std::ranges::stable_partition(found, [&](int j) { return safe_sign(j) == 0; });
    return found;
  }

  // Zeroes the multipliers that a correction took to zero, or past it to an infinite bound.
  bool drop_vanished(const Vector& before, Vector& y) const {
    bool any = false;
    for (int i = 0; i < program_.rows(); ++i) {
      if (std::abs(y[i]) >= kVanished * std::abs(before[i]) && (y[i] != 0 || before[i] == 0) &&
          !may_select_infinity({y[i]}, program_.row_lower[i], program_.row_upper[i]))
        continue;
      y[i] = 0;
      any = true;
    }
    return any;
  }

  // The next columns to cancel: the basis and the wrong ones. As in the dual simplex method, a dependent one
  // takes the place of a column whose residual then moves to its safe side. Empty if there is none.
  Indices exchange(Correction& correction, const Multipliers& y, const Indices& wrong) const {
    const Indices& basis = correction.basis();
    std::vector<bool> leaves(basis.size());
    Indices next;
    for (const int j : wrong) {
      if (const auto weights = correction.dependence(j)) {
        if (std::ranges::any_of(*weights, [&](const auto& entry) { return leaves[entry.index]; })) continue;
        const double needed = y.residual(program_.A, j).middle > 0 ? -1 : 1;
        const auto help = [&](const auto& entry) {
          return needed * entry.value * safe_sign(basis[entry.index]);
        };
        const auto best = std::ranges::max_element(*weights, {}, help);
        if (best == weights->end() || help(*best) <= 0) return {};
        leaves[best->index] = true;
      }
      next.push_back(j);
    }
    for (int k = 0; k < length(basis); ++k) {
      if (!leaves[k]) next.push_back(basis[k]);
    }
    return next;
  }

  const Program& program_;
  Box box_;  // every feasible point lies in it
  double least_;
  Budget& budget_;
};

}  // namespace

bool FarkasProver::proves(const Vector& y, double value, double least, Budget& budget) {
  Search search(program_, least, budget);
  if (search.faults(Multipliers(y)).none()) return true;
  if (!implied_) implied_ = implied_bounds(program_, budget);
  search.adopt(*implied_, y, value);
  return search.faults(Multipliers(y)).none() || search.correct(y);
}

std::optional<Vector> FarkasProver::corrected(const Vector& y, double least, Budget& budget) const {
  return Search(program_, least, budget).correct(y);
}

}  // namespace dikin::exact
