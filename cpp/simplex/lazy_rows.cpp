#include "simplex/lazy_rows.hpp"

namespace dikin::simplex {
namespace {

// It pays from so many rows for each equation, with a few to spare, and until half of them are needed.
constexpr int kRowsPerEquation = 3, kFewRows = 3000;
// Many LPs are solved with less work than this for each entry, which is about what the set-up takes.
constexpr std::int64_t kWorkBeforeSetUp = 10;
// A round adds this many violated rows, and this share of those that stay. A row stays for so many rounds
// after it was last active or added.
constexpr double kLeastAdded = 300, kAddedShare = 0.3;
constexpr int kRoundsToStay = 2;
// The work of a round's set-up for each variable and entry, and how many times that its pivots may take.
constexpr std::int64_t kSetUpWork = 30, kRoundLength = 50;

// The whole LP's proofs come later.
bool ends_the_run(int /*k*/, double /*direction*/) { return true; }

class LazyRows {
 public:
  explicit LazyRows(BasicSolution& whole)
      : whole_(whole), n_(whole.columns()), rounds_left_(whole.rows()), is_active_(whole.rows()) {
    for (int i = 0; i < whole.rows(); ++i) is_active_[i] = static_cast<char>(!whole.is_basic(n_ + i));
    for (int j = 0; j < n_; ++j) {
      if (whole.is_basic(j)) basic_columns_.push_back(j);
    }
  }

  bool run(const Hooks& hooks) {
    whole_.rest();
    by_rows_ = whole_.form().A.transposed();
    whole_.count_work(std::int64_t{5} * by_rows_.entries());
    Outcome outcome = Outcome::optimal;
    bool is_stopped = false;
    while (!is_stopped && (outcome == Outcome::optimal || outcome == Outcome::stopped) && choose_rows()) {
      const Program lp = working_lp();
      BasicSolution part(lp, Scaling::none(lp), whole_.watch());
      copy_to(part);
      const std::int64_t round_work =
          kSetUpWork * (std::int64_t{part.size()} + lp.A.entries()) + 10 * whole_.rows();
      whole_.count_work(round_work);
      std::int64_t pivots = 0, work = 0;
      const auto stops = [&] {
        whole_.count_pivots(part.pivots() - std::exchange(pivots, part.pivots()));
        whole_.count_work(part.work() - std::exchange(work, part.work()));
        is_stopped = is_stopped || (hooks.stops && hooks.stops());
        return is_stopped || (pivots > 0 && work > kRoundLength * round_work);
      };
      outcome = dual_simplex(part, {.proves_infeasible = ends_the_run, .stops = stops});
      stops();
      copy_from(part);
      if (pivots == 0) break;
    }
    const std::vector<double> weights = whole_.edge_weights;
    whole_.choose_basis(basic_variables(whole_.rows(), [](int i) { return i; }), kLeastPivot);
    whole_.edge_weights = weights;
    whole_.compute_primal(Accuracy::rough);
    return !is_stopped;
  }

 private:
  template <class Row>
  Indices basic_variables(int rows, Row row) const {
    Indices basic = basic_columns_;
    for (int k = 0; k < rows; ++k) {
      if (is_active_[row(k)] == 0) basic.push_back(n_ + k);
    }
    return basic;
  }

  // Returns false if no row is violated, or so many are needed that nothing is gained.
  bool choose_rows() {
    std::vector<std::pair<double, int>> violated;
    rows_.clear();
    for (int i = 0; i < whole_.rows(); ++i) {
      const double violation = whole_.primal[n_ + i].violation();
      rounds_left_[i] = is_active_[i] != 0 ? kRoundsToStay : std::max(rounds_left_[i] - 1, 0);
      if (rounds_left_[i] > 0) {
        rows_.push_back(i);
      } else if (violation > whole_.primal.tolerance) {
        violated.emplace_back(-violation, i);
      }
    }
    const std::size_t count =
        std::min(violated.size(), static_cast<std::size_t>(kLeastAdded + kAddedShare * length(rows_)));
    std::ranges::nth_element(violated, violated.begin() + count);
    for (std::size_t k = 0; k < count; ++k) {
      rows_.push_back(violated[k].second);
      rounds_left_[violated[k].second] = kRoundsToStay;
    }
    std::ranges::sort(rows_);
    return whole_.primal.is_violated() && length(rows_) < whole_.rows() / 2;
  }

  // Each row of the form ends in its logical, which is left out.
  Program working_lp() const {
    const ComputationalForm& form = whole_.form();
    SparseMatrix rows;
    rows.rows = n_;
    for (const int i : rows_) {
      for (int p = by_rows_.start[i]; p + 1 < by_rows_.start[i + 1]; ++p)
        rows.push(by_rows_.index[p], by_rows_.value[p]);
      rows.end_column();
    }
    const auto of_rows = [&](const Vector& bounds) -> Vector { return bounds.tail(whole_.rows())(rows_); };
    return {rows.transposed(),   form.cost.head(n_),  form.lower.head(n_),
            form.upper.head(n_), of_rows(form.lower), of_rows(form.upper)};
  }

  int in_whole(int k) const { return k < n_ ? k : n_ + rows_[k - n_]; }

  void copy_to(BasicSolution& part) const {
    for (const auto side : {&BasicSolution::primal, &BasicSolution::dual}) {
      (part.*side).tolerance = (whole_.*side).tolerance;
      (part.*side).slack = (whole_.*side).slack;
      for (int k = 0; k < part.size(); ++k) (part.*side)[k] = (whole_.*side)[in_whole(k)];
    }
    part.choose_basis(basic_variables(length(rows_), [&](int k) { return rows_[k]; }), kLeastPivot);
    for (int k = 0; k < part.size(); ++k) part.edge_weights[k] = whole_.edge_weights[in_whole(k)];
    part.compute_primal(Accuracy::rough);
  }

  void copy_from(const BasicSolution& part) {
    std::ranges::fill(whole_.edge_weights, 0);
    basic_columns_.clear();
    for (int i = 0; i < whole_.rows(); ++i) whole_.primal[n_ + i].value = 0;
    const SparseMatrix& A = whole_.form().A;
    for (int k = 0; k < part.size(); ++k) {
      whole_.primal[in_whole(k)] = part.primal[k];
      whole_.dual[in_whole(k)] = part.dual[k];
      whole_.edge_weights[in_whole(k)] = part.edge_weights[k];
      if (k >= n_) {
        is_active_[rows_[k - n_]] = static_cast<char>(!part.is_basic(k));
        continue;
      }
      if (part.is_basic(k)) basic_columns_.push_back(k);
      const double x = part.primal[k].value;
      for (int p = A.start[k]; x != 0 && p < A.start[k + 1]; ++p)
        whole_.primal[n_ + A.index[p]].value += x * A.value[p];
    }
  }

  BasicSolution& whole_;
  int n_;
  SparseMatrix by_rows_;
  Indices rows_, basic_columns_, rounds_left_;
  std::vector<char> is_active_;
};

}  // namespace

bool pivot_on_few_rows(BasicSolution& solution, const Hooks& hooks) {
  const ComputationalForm& form = solution.form();
  const auto equations = (form.lower.array() == form.upper.array()).tail(form.rows()).count();
  if (hooks.reads_every_pivot || form.rows() < kRowsPerEquation * equations + kFewRows) return true;
  const std::int64_t until = solution.work() + kWorkBeforeSetUp * form.A.entries();
  bool is_stopped = false;
  const auto stops = [&] {
    is_stopped = hooks.stops && hooks.stops();
    return is_stopped || solution.work() > until;
  };
  if (dual_simplex(solution, {.proves_infeasible = ends_the_run, .stops = stops}) != Outcome::stopped)
    return true;
  return !is_stopped && LazyRows(solution).run(hooks);
}

}  // namespace dikin::simplex
