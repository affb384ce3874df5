// The textbook's primal simplex method (Dantzig 1947; Bland 1977). While basic variables are outside their
// bounds, phase 1 minimises the sum of those violations, which stand for the artificial variables.
//
// Variables are numbered with the columns first, and a tie goes to the lowest. The rules read the LP's own
// units, so the scaling of the factors does not change the path.
#include "simplex/textbook.hpp"

#include <set>

#include "simplex/simplex.hpp"

namespace dikin::simplex {
namespace {

// Numbers that differ by less than this share are a tie.
constexpr double kTie = 1e-12;
// A pivot under this share of another that ties with it would leave a nearly singular basis.
constexpr double kLeastTiedPivot = 1e-3;
// So would one under this size. Its variable enters only if no other can.
constexpr double kSmallPivot = 1e-5;
// Violations up to this may come from the rounding of the data, if phase 1 can neither mend nor prove them.
constexpr double kMostRounding = 1e-6;

class TextbookSimplex {
 public:
  TextbookSimplex(BasicSolution& solution, EnteringRule rule, const Hooks& hooks)
      : solution_(solution), form_(solution.form()), rule_(rule), hooks_(hooks) {}

  Outcome run(const FarkasTest& proves_infeasible) {
    for (bool has_moved = true;;) {
      price();
      if (std::exchange(has_moved, false) && !escapes_cycles()) return Outcome::failed;
      const int q = entering();
      if (q < 0 && !passed_over_.empty() && !std::exchange(takes_any_pivot_, true)) {
        passed_over_.clear();
        continue;
      }
      if (q < 0 && is_feasible()) return Outcome::optimal;
      if (q < 0) {
        if (proves_infeasible(y_.cwiseQuotient(form_.unit.tail(form_.rows())))) return Outcome::infeasible;
        if (!allow_for_rounding()) return Outcome::failed;
        continue;
      }
      if (hooks_.stops()) return Outcome::stopped;
      const double direction = z_[q] < 0 ? 1 : -1;
      const Block block = leaving(solution_.column(q), -direction, limits_[q].distance(direction));
      const bool is_doubtful = block.step == kInfinity || (block && std::abs(block.rate) < kSafePivot);
      if (is_doubtful && solution_.distrust_factors()) continue;
      if (is_doubtful && is_feasible() && hooks_.proves_unbounded(q, direction)) return Outcome::unbounded;
      if (block.step == kInfinity || (block && std::abs(block.rate) < kSmallPivot && !takes_any_pivot_)) {
        passed_over_.push_back(q);
      } else {
        has_moved = move(q, direction, block);
      }
    }
  }

 private:
  bool is_feasible() const { return violation_ == 0; }

  // The vertex, and this phase's reduced costs z = cost − Aᵀy. A variable that is past a bound may move away
  // from it without limit, and back as far as that bound.
  void price() {
    solution_.refresh();
    compute_values(solution_);
    limits_ = solution_.primal;
    limits_.slack = limits_.tolerance / 2;
    Vector cost = Vector::Zero(form_.size());
    violation_ = 0;
    for (int k = 0; k < form_.size(); ++k) {
      Limited& x = limits_[k];
      if (x.violation() <= limits_.tolerance) continue;
      violation_ += form_.unit[k] * x.violation();
      cost[k] = x.value < x.lower ? -form_.unit[k] : form_.unit[k];
      x = x.value < x.lower ? Limited{x.value, -kInfinity, x.lower} : Limited{x.value, x.upper, kInfinity};
    }
    if (is_feasible()) {
      z_ = Vector::NullaryExpr(form_.size(), [&](Eigen::Index k) { return solution_.dual[k].value; });
    } else {
      y_ = solution_.multipliers(cost / largest(cost));
      z_ = -form_.A.transpose_times(y_);
    }
    for (const int k : passed_over_) z_[k] = 0;
  }

  // Of the variables whose move would gain, Bland takes the first, and Dantzig the one that gains fastest.
  int entering() const {
    int best = -1;
    double fastest = 0;
    for (int k = 0; k < form_.size(); ++k) {
      if (solution_.is_basic(k) ||
          !(std::abs(z_[k]) > solution_.dual.tolerance && limits_[k].distance(-z_[k]) > 0))
        continue;
      if ((rule_ == EnteringRule::bland) == (cycles_ % 2 == 0)) return k;
      const double gain = std::abs(z_[k]) / form_.unit[k];
      if (gain <= (1 + kTie) * fastest) continue;
      best = k;
      fastest = gain;
    }
    return best;
  }

  // The first of the basic variables with the least ratio of distance to rate.
  Block leaving(const Line& column, double direction, double longest) const {
    const Block safest = limits_.first_block(column, direction, longest, kLeastPivot);
    Block first = safest;
    for (const auto [k, rate] : column) {
      if (k >= first.index || std::abs(rate) < kLeastTiedPivot * std::abs(safest.rate)) continue;
      const double gap = limits_[k].distance(direction * rate);
      if (gap <= safest.step * std::abs(rate) + kTie * std::max(1.0, gap) && gap < kInfinity)
        first = {k, safest.step, rate};
    }
    return first;
  }

  // Returns false if the factors must first be renewed.
  bool move(int q, double direction, const Block& block) {
    if (block) {
      if (!solution_.exchange(q, block.index, block.rate)) return false;
      solution_.settle(block.index, limits_[block.index].limit(-direction * block.rate));
    } else {
      solution_.settle(q, limits_[q].limit(direction));
      solution_.count_pivots(1);  // its other bound is another vertex
    }
    passed_over_.clear();
    takes_any_pivot_ = false;
    return true;
  }

  // A basis that comes back before any gain is a cycle. The other rule then holds until the next gain. Only
  // rounding can make Bland's rule cycle.
  bool escapes_cycles() {
    double objective = 0;
    std::uint64_t hash = 0;
    for (int k = 0; k < form_.size(); ++k) {
      constexpr std::uint64_t kOdd = 0x9e3779b97f4a7c15;
      objective += is_feasible() ? form_.cost[k] * limits_[k].value : 0;
      hash = (hash ^ (hash >> 32)) * kOdd + (solution_.is_basic(k) ? 1 : limits_[k].distance(1) > 0 ? 2 : 3);
    }
    if (std::pair((1 + kTie) * violation_, objective + kTie * std::abs(objective)) < record_) {
      record_ = {violation_, objective};
      cycles_ = 0;
      visited_.clear();
    }
    if (visited_.insert(hash).second) return true;
    visited_ = {hash};
    return ++cycles_ == 1 || allow_for_rounding();
  }

  bool allow_for_rounding() {
    constexpr double kFactor = 10;
    solution_.primal.tolerance *= kFactor;
    return solution_.primal.tolerance <= kMostRounding;
  }

  BasicSolution& solution_;
  const ComputationalForm& form_;
  const EnteringRule rule_;
  const Hooks& hooks_;
  Side limits_;  // the values, with this phase's bounds
  Vector y_, z_;
  double violation_ = 0;
  Indices passed_over_;  // at this vertex, for a small pivot or a ray that is only rounding
  std::pair<double, double> record_{kInfinity, kInfinity};  // the least violation, and then objective
  std::set<std::uint64_t> visited_;                         // since that record
  int cycles_ = 0;
  bool takes_any_pivot_ = false;
};

}  // namespace

Basis slack_basis(const Program& lp) {
  return {std::vector(lp.columns(), Place::lower), std::vector(lp.rows(), Place::basic)};
}

Outcome textbook_simplex(BasicSolution& solution, EnteringRule rule, const Hooks& hooks,
                         const FarkasTest& proves_infeasible) {
  return TextbookSimplex(solution, rule, hooks).run(proves_infeasible);
}

}  // namespace dikin::simplex
