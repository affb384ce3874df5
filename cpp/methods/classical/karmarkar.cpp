// Karmarkar's projective method (1984): min cᵀx over Bx = 0, aᵀx = 1, x ≥ 0. With z the optimal value or a
// lower bound on it, ĉ = c − z a, and each step lowers the potential n log ĉᵀx − Σ log xⱼ.
#include <cmath>

#include "methods/classical/classical_method.hpp"
#include "methods/classical/projector.hpp"
#include "methods/classical/start.hpp"

namespace dikin::classical {
namespace {

// The bounding row first allows this many times the user's start, or the method's own. Variables that nothing
// else bounds grow to that limit, and their rounding errors hide the others. So it starts small.
constexpr double kFirstLimit = 10, kOwnFirstLimit = 2;
// A fixed step of α radii halves the gap in about n/α steps at worst, where a full step needs a few.
constexpr double kFixedPace = 10;

// The LP without its last row aᵀx = 1, where that row only fixes one variable: its column becomes b.
StandardLp without_normalising(const StandardLp& canonical, int fixed, double value) {
  const SparseMatrix& A = canonical.A;
  StandardLp lp{{}, Vector::Zero(A.rows), canonical.c};
  lp.A.rows = A.rows;
  lp.c[fixed] = 0;
  for (int j = 0; j < A.columns(); ++j) {
    for (int p = A.start[j]; p < A.start[j + 1]; ++p) {
      if (j != fixed) {
        lp.A.push(A.index[p], A.value[p]);
      } else if (A.index[p] != A.rows - 1) {
        lp.b[A.index[p]] = -value * A.value[p];
      }
    }
    lp.A.end_column();
  }
  return lp;
}

struct KarmarkarSettings {
  double depth;     // the size of the start, in units of Mehrotra's point
  double fraction;  // of the way to the boundary
};
constexpr ForEachAttempt<KarmarkarSettings> kKarmarkar{{{0.1, 0.9}, {0.01, 0.7}, {1000, 0.7}, {1, 0.5}}};

class Karmarkar final : public ClassicalMethod {
 public:
  Karmarkar(const Task& task, Form form, const Options& options)
      : ClassicalMethod(task, std::move(form)),
        alpha_(options.step),
        a_row_(lp.rows() - 1),
        a_(lp.A.transpose_times(Vector::Unit(lp.rows(), a_row_))) {
    // If a run with the stated optimum has failed, that value is in doubt.
    if (!task.attempt.is_retry()) stated_ = this->form.optimum;
    if (alpha_) pace = *alpha_ * std::min(1.0, kFixedPace / lp.columns());
  }

  void describe(Iterate& iterate) const override {
    ClassicalMethod::describe(iterate);
    iterate.potential = n() * std::log(gap_ / std::abs(task.objective_scale)) - x.array().log().sum();
  }

 private:
  double n() const { return static_cast<double>(x.size()); }
  double z() const { return stated_.value_or(bound_[a_row_]); }

  void begin() override {
    if (form.start) {
      x = *form.start;
    } else {
      const Guess guess = inner_point();
      x = guess.x;
      artificial_ = lp.columns();
      add_artificial(lp, x, kFirstM * x.dot(guess.s) + 1);
    }
    first_x_ = x;
    a_.conservativeResizeLike(Vector::Zero(x.size()));
    if (!form.start || !stated_) find_first_bound();
    use_rows();
  }

  // A positive point with aᵀx = 1.
  Guess inner_point() const {
    Eigen::Index fixed = 0;
    const double weight = a_.maxCoeff(&fixed);
    const bool is_lifted = (a_.array() > 0).count() == 1;
    Guess guess = mehrotra_point(is_lifted ? without_normalising(lp, fixed, 1 / weight) : lp, task);
    guess.x =
        (a_.array() > 0).select(guess.x / a_.dot(guess.x), kKarmarkar[task.attempt.number].depth * guess.x);
    return guess;
  }

  // The row Σ xⱼ/x0ⱼ ≤ Q keeps the iterates finite, and its multiplier −λ alone makes a dual feasible point.
  void find_first_bound() {
    const auto is_open = a_.array() == 0;
    double lambda = 0;
    if (is_open.any()) {
      Vector weights = is_open.select(first_x_.cwiseInverse(), 0);
      lambda = highest(is_open.select(-lp.c.cwiseProduct(first_x_), 0));
      Q_ = (form.start ? kFirstLimit : kOwnFirstLimit) * std::max(weights.dot(x), n());
      weights -= Q_ * a_;
      add_bounding_row(lp, weights);
      x.conservativeResizeLike(Vector::Constant(lp.columns(), -weights.dot(x)));
      a_.conservativeResizeLike(Vector::Zero(lp.columns()));
    }
    bound_ = Vector::Zero(lp.rows());
    if (Q_ > 0) bound_[lp.rows() - 1] = -lambda;
    const Vector s = lp.c - lp.A.transpose_times(bound_);
    bound_[a_row_] = (a_.array() > 0).select(s.cwiseQuotient(a_), kInfinity).minCoeff();
  }

  // B is every row but a, whose place stays empty so that multipliers keep their numbers.
  void use_rows() {
    SparseMatrix B;
    B.rows = lp.rows();
    for (int j = 0; j < lp.columns(); ++j) {
      for (int p = lp.A.start[j]; p < lp.A.start[j + 1]; ++p) {
        if (lp.A.index[p] != a_row_) B.push(lp.A.index[p], lp.A.value[p]);
      }
      B.end_column();
    }
    projector_ = std::make_unique<Projector>(B, task.context);
    mu_.conservativeResizeLike(Vector::Zero(lp.rows()));
  }

  // μ = (B X² Bᵀ)⁻¹ B X² ĉ, and d = (I − 11ᵀ/n) X (Bᵀμ − ĉ).
  void find_direction() override {
    projector_->rescale(x);
    Vector p = projector_->project(lp.c - z() * a_, mu_);
    if (stated_ && !(p.sum() > 0)) return drop_stated_optimum();
    raise_bound(p);
    gap_ = p.sum();
    d_ = p.mean() - p.array();
    dx = x.cwiseProduct(d_ - Vector::Constant(x.size(), a_.dot(x.cwiseProduct(d_))));
    y = stated_ ? mu_ : bound_;
    y[a_row_] = z();
  }

  // Todd and Burrell (1986): raising z by δ turns p = X (ĉ − Bᵀμ) into p − δq, and wherever that is not
  // negative, (μ, z) is dual feasible.
  void raise_bound(Vector& p) {
    Vector nu = Vector::Zero(lp.rows());
    const Vector q = projector_->project(a_, nu);
    const double delta = (q.array() > 0).select(p.cwiseQuotient(q), kInfinity).minCoeff();
    if (!(delta < kInfinity) || (q.array() <= 0 && p.array() < delta * q.array()).any()) return;
    const double raised = z() + delta;
    if (bound_.size() > 0 && raised <= bound_[a_row_]) return;
    if (raised > lp.c.dot(x)) return;  // only rounding can put a bound there
    const bool replaces_z = !stated_ || delta > kBeyondRounding * p.sum();
    bound_ = mu_ - delta * nu;
    bound_[a_row_] = raised;
    if (!replaces_z) return;
    stated_.reset();
    mu_ -= delta * nu;
    p -= delta * q;
  }

  // The objective has fallen to the stated optimum, and the point is not optimal: the value was too high.
  void drop_stated_optimum() {
    stated_.reset();
    if (Q_ == 0) find_first_bound();
    use_rows();
    forget_progress();
    find_direction();
  }

  bool move() override {
    if (limits_.exhausted() || !(gap_ > 0 && d_.norm() > 0)) return false;
    length = alpha_ ? *alpha_ * std::sqrt(n() / (n() - 1)) / d_.norm() : best_length();
    x.array() *= 1 + length * d_.array();
    projector_->restore(Vector::Zero(lp.rows()), x);
    x /= a_.dot(x);
    length *= d_.norm() / std::sqrt(n() / (n() - 1));  // in radii of the ball inside the simplex
    if (!stated_) loosen_what_binds();
    return true;
  }

  // The least potential along d, where ĉᵀX (1 + length·d) = gap − length·‖d‖².
  double best_length() const {
    const double fall = d_.squaredNorm();
    const auto slope = [&](double t) {
      return t * fall >= gap_ ? -kInfinity : barrier_slope(d_, t) - n() * fall / (gap_ - t * fall);
    };
    return line_search(slope, kKarmarkar[task.attempt.number].fraction * max_step(d_));
  }

  // The bound stays true under a higher M. A wider row lowers it by the row's multiplier.
  void loosen_what_binds() {
    if (artificial_ >= 0 && BigM::binds(lp.c[artificial_], x[artificial_], first_x_[artificial_], gap_)) {
      limits_.raise(lp.c[artificial_]);
      forget_progress();
    }
    const double lambda = -bound_[lp.rows() - 1], before = Q_;
    if (!(lambda * Q_ > BigM::kGapsOfABindingTerm * gap_) || !limits_.raise(Q_)) return;
    for (int j = 0; j < lp.columns(); ++j) {
      if (a_[j] > 0) lp.A.value[lp.A.start[j + 1] - 1] = -Q_ * a_[j];
    }
    x[lp.columns() - 1] += Q_ - before;
    bound_[a_row_] -= lambda * (Q_ - before);
    use_rows();
    forget_progress();
  }

  // A bound this far above the stated optimum, as a fraction of the gap, shows that the value was too low.
  static constexpr double kBeyondRounding = 1e-3;

  const std::optional<double> alpha_;
  const int a_row_;
  Vector a_, first_x_;
  std::optional<double> stated_;  // the user's optimum, until it is shown to be wrong
  Vector bound_;                  // the best dual feasible point, with z in the place of row a
  int artificial_ = -1;
  double Q_ = 0;  // zero without a bounding row
  BigM limits_;
  std::unique_ptr<Projector> projector_;
  Vector mu_, d_;
  double gap_ = 0;
};

}  // namespace

std::unique_ptr<Method> karmarkar(const Task& task, Form form, const Options& options) {
  return std::make_unique<Karmarkar>(task, std::move(form), options);
}

}  // namespace dikin::classical
