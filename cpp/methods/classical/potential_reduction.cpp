// Primal–dual potential reduction (Kojima, Mizuno and Yoshise 1991). Each step lowers the potential of
// Tanabe, Todd and Ye, ρ log xᵀs − Σ log xⱼsⱼ with ρ > n, which falls without end only as the gap xᵀs closes.
#include "methods/classical/classical_method.hpp"
#include "methods/classical/newton.hpp"

namespace dikin::classical {
namespace {

// The line search goes at most this fraction of the way to the boundary.
constexpr double kMostOfTheWay = 0.9;
// On a retry, the two halves of a free variable exceed its size by no more than this factor.
constexpr double kMostInCommon = 100;

// The pairs of a form's columns that stand for one free variable. Halves with bounds have rows of their own.
std::vector<std::pair<int, int>> split_variables(const Form& form) {
  const SparseMatrix parts = form.T.transposed();
  std::vector<std::pair<int, int>> pairs;
  for (int j = 0; j < parts.columns(); ++j) {
    const std::span<const int> own = parts.column(j);
    if (own.size() == 2 && std::ranges::equal(form.lp.A.column(own[0]), form.lp.A.column(own[1])))
      pairs.emplace_back(own[0], own[1]);
  }
  return pairs;
}

struct PotentialSettings {
  double depth;  // the size of the start, in units of Mehrotra's point
  double rho;    // in units of n
};
constexpr ForEachAttempt<PotentialSettings> kPotential{{{10, 4}, {0.3, 4}, {1000, 4}, {1e6, 2}}};

class PotentialReduction final : public ClassicalMethod {
 public:
  PotentialReduction(const Task& task, Form form)
      : ClassicalMethod(task, std::move(form)), rho_(kPotential[task.attempt.number].rho * lp.columns()) {}

  void describe(Iterate& iterate) const override {
    ClassicalMethod::describe(iterate);
    const Vector products = at_.x.cwiseProduct(at_.s) / std::abs(task.objective_scale);
    iterate.potential = rho_ * std::log(products.sum()) - products.array().log().sum();
  }

 private:
  void begin() override {
    const Guess guess = mehrotra_point(lp, task);
    const double depth = kPotential[task.attempt.number].depth;
    at_ = {form.start.value_or(depth * guess.x), guess.y, depth * guess.s};
    newton_ = std::make_unique<Newton>(lp.A, task.context);
    if (task.attempt.is_retry()) halves_ = split_variables(form);
  }

  // Newton's direction towards xⱼsⱼ = xᵀs/ρ. The start need not be feasible, and the residuals fall at the
  // pace of the gap: any faster, and an LP without an interior would send the other side to infinity.
  void find_direction() override {
    x = at_.x;
    y = at_.y;
    const double share = 1 - lp.columns() / rho_;
    newton_->factor(at_);
    d_ = newton_->solve(share * (lp.b - lp.A.times(x)), share * (lp.c - lp.A.transpose_times(y) - at_.s),
                        x.dot(at_.s) / rho_ - x.cwiseProduct(at_.s).array());
    dx = d_.x;
    dy = d_.y;
  }

  // The least potential along the direction, up to the full step.
  bool move() override {
    const Vector of_x = dx.cwiseQuotient(x), of_s = d_.s.cwiseQuotient(at_.s);
    const double gap = x.dot(at_.s), linear = x.dot(d_.s) + dx.dot(at_.s), square = dx.dot(d_.s);
    const auto slope = [&](double t) {
      return rho_ * (linear + 2 * t * square) / (gap + t * (linear + t * square)) + barrier_slope(of_x, t) +
             barrier_slope(of_s, t);
    };
    length = line_search(slope, std::min(1.0, kMostOfTheWay * std::min(max_step(of_x), max_step(of_s))));
    at_.add(length, d_);
    shrink_halves();
    return length > 0;
  }

  // Both halves would stay as large as the start, and their weights xⱼ/sⱼ would swamp all others. This
  // changes neither A x, nor cᵀx, nor any product.
  void shrink_halves() {
    for (const auto& [plus, minus] : halves_) {
      const double excess =
          std::min(at_.x[plus], at_.x[minus]) - kMostInCommon * (1 + std::abs(at_.x[plus] - at_.x[minus]));
      if (excess <= 0) continue;
      for (const int j : {plus, minus}) {
        at_.s[j] *= at_.x[j] / (at_.x[j] - excess);
        at_.x[j] -= excess;
      }
    }
  }

  const double rho_;
  std::unique_ptr<Newton> newton_;
  std::vector<std::pair<int, int>> halves_;
  Triple at_, d_;
};

}  // namespace

std::unique_ptr<Method> potential_reduction(const Task& task, Form form, const Options&) {
  return std::make_unique<PotentialReduction>(task, std::move(form));
}

}  // namespace dikin::classical
