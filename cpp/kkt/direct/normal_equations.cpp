#include "kkt/direct/normal_equations.hpp"

#include <algorithm>
#include <optional>

#include "kkt/dense/dense_system.hpp"
#include "kkt/direct/analysis.hpp"
#include "kkt/direct/assembly.hpp"
#include "kkt/direct/twin_columns.hpp"
#include "linalg/cost_model.hpp"
#include "linalg/dense/vectorised.hpp"
#include "linalg/sparse/products.hpp"

namespace dikin {
namespace {

// Refinement ends after so many steps, or so many in a row that fail to halve the residual.
constexpr int kMostRefinements = 12, kMostSlowSteps = 2;

// The products hold each entry by rows and by columns, and the assembly holds its value once more.
MemoryBudget budget_beside(const Lines& lines, const Context& context) {
  MemoryBudget memory(context);
  memory.claim<double>(3.0 * lines.entries());
  memory.claim<int>(2.0 * lines.entries());
  return memory;
}

}  // namespace

class SparseSystem final : public KktBackEnd {
 public:
  SparseSystem(const Lines& lines, const Analysis& analysis, Context& context)
      : context_(context),
        m_(lines.count(kRows)),
        n_(lines.count(kColumns)),
        augmented_(analysis.partition.line[kColumns]),
        memory_(budget_beside(lines, context)),
        layout_(analysis.graph, analysis.tree, analysis.partition.positive(), memory_, context.watch),
        assembly_(lines, analysis.partition, layout_, memory_, context),
        cholesky_(layout_, assembly_.terms(),
                  kernels_for(analysis.tree.multiplications + analysis.assembly_cost), memory_, context),
        products_(augmented_.empty()
                      ? Products(lines[kColumns], &lines[kRows], context.pool)
                      : Products(with_columns_emptied(lines[kColumns], augmented_), nullptr, context.pool)),
        permuted_(cholesky_.substitution().length_with_spares()),
        rows_(m_),
        columns_(n_) {
    const Partition& partition = analysis.partition;
    source_.reserve(layout_.order());
    for (const int node : layout_.node)
      source_.push_back(node < partition.positive() ? partition.line_of(node)
                                                    : m_ + node - partition.positive());
    rhs_.resize(m_ + length(augmented_));
    weights_.resize(n_ + (partition.positive() < m_ ? m_ : 0));
    double solve_cost = analysis.solve_cost() + products_.cost() + cost::kPassesPerColumn * n_ + 1;
    if (!augmented_.empty() || has_eliminated_rows()) {
      store_augmented(lines, partition);
      solve_cost += has_eliminated_rows() ? augmented_products_->cost() : 0;
    }
    if (const SparseMatrix& H = lines.couplings(); H.entries() > 0) {
      coupling_products_ = std::make_unique<Products>(H, &H, context.pool);
      coupled_.resize(n_);
    }
    cost_ = analysis.factor_cost() / solve_cost;
  }

  bool factor(const Vector& d) override {
    const PhaseTimer timer(context_, Phase::factor);
    weights_.head(n_) = d;
    const Vector* delta = regularisation_ ? &regularisation_->update(d) : nullptr;
    if (has_eliminated_rows()) find_row_weights(d, *delta);
    while (true) {
      double* values = cholesky_.clear();
      assembly_.form(weights_, values, context_.pool);
      in_pieces(context_.pool, layout_.order(), [&](int begin, int end) {
        for (int k = begin; k < end; ++k) {
          const int i = source_[k];
          values[cholesky_.diagonal(k)] +=
              i >= m_ ? -1 / d[augmented_[i - m_]] : kLeastPivot + (delta != nullptr ? (*delta)[i] : 0);
        }
      });
      const double least = cholesky_.factor({shift_, kNoisePivot * shift_});
      if (least > kBrokenPivot || shift_ >= kLastShift) return least > kBrokenPivot;
      shift_ *= 10;
    }
  }

  void solve(const Vector& g, const Vector& r, Vector& x, Vector& y) override {
    const PhaseTimer timer(context_, Phase::solve);
    each(n_, [&](auto j) { columns_[j] = weights_[j] * g[j]; });
    products_.times(columns_, rows_);
    each(m_, [&](auto i) { rhs_[i] = r[i] + rows_[i]; });
    for (int k = 0; k < length(augmented_); ++k) rhs_[m_ + k] = g[augmented_[k]];
    solve_system(rhs_, y);
    products_.transpose_times(y, columns_);
    x.resize(n_);
    each(n_, [&](auto j) { x[j] = weights_[j] * (columns_[j] - g[j]); });
    scatter_augmented(augmented_x_, x);
  }

  // The generalised conjugate residual method, with the factor as its preconditioner. Plain refinement would
  // stall wherever a pivot was replaced.
  double refine(const Vector& g, const Vector& r, Vector& x, Vector& y, double accuracy) {
    const PhaseTimer timer(context_, Phase::solve);
    apply(x, y, residual_);
    residual_.head(m_) = r - residual_.head(m_);
    for (int k = 0; k < length(augmented_); ++k) residual_[m_ + k] = g[augmented_[k]] - residual_[m_ + k];

    int slow = 0;
    const SolveErrors first = errors(accuracy);
    const double first_error = largest(residual_);
    double error = first_error;
    for (int k = 0; k < kMostRefinements && slow < kMostSlowSteps && error > accuracy; ++k) {
      context_.watch.check();
      if (k == length(corrections_)) corrections_.emplace_back();
      Correction& next = corrections_[k];
      solve_system(residual_, next.y);
      products_.transpose_times(next.y, columns_);
      next.x = weights_.head(n_).cwiseProduct(columns_);
      scatter_augmented(augmented_x_, next.x);
      apply(next.x, next.y, next.image);
      const double before = residual_.squaredNorm(), whole = next.image.squaredNorm();
      for (int earlier = 0; earlier < k; ++earlier) {
        const Correction& other = corrections_[earlier];
        next.add(-next.image.dot(other.image) / other.size, other);
      }
      const double size = next.size = k == 0 ? whole : next.image.squaredNorm();
      constexpr double kNothingNew = 1e-16;
      if (!(size > kNothingNew * whole && size > 0 && size < kInfinity)) break;
      const double step = residual_.dot(next.image) / size;
      x += step * next.x;
      y += step * next.y;
      residual_ -= step * next.image;
      slow = residual_.squaredNorm() > before / 4 ? slow + 1 : 0;
      error = largest(residual_);
    }
    if (first_error > accuracy) report(first, errors(accuracy));
    return error;
  }

  void times(const Vector& x, Vector& result) override {
    products_.times(x, result);
    if (augmented_.empty()) return;
    for (int k = 0; k < length(augmented_); ++k) augmented_x_[k] = x[augmented_[k]];
    augmented_products_->times(augmented_x_, augmented_rows_);
    each(m_, [&](auto i) { result[i] += augmented_rows_[i]; });
  }

  void transpose_times(const Vector& y, Vector& result) override {
    products_.transpose_times(y, result);
    if (augmented_.empty()) return;
    augmented_products_->transpose_times(y, augmented_x_);
    scatter_augmented(augmented_x_, result);
  }

  void report(SolveErrors before, SolveErrors after) {
    if (regularisation_) regularisation_->report(before, after);
  }

  void add_couplings(const Vector& x, double weight, Vector& result) override {
    if (!coupling_products_) return;
    coupling_products_->transpose_times(x, coupled_);
    each(n_, [&](auto j) { result[j] += weight * coupled_[j]; });
  }

  bool meets_columns_by_formula() const override { return augmented_.empty(); }
  double factor_cost() const override { return cost_; }

 private:
  struct Correction {
    Vector x, y, image;
    double size = 0;  // the image's squared norm

    void add(double weight, const Correction& other) {
      x += weight * other.x;
      y += weight * other.y;
      image += weight * other.image;
    }
  };

  template <class Body>
  void each(int size, const Body& body) {
    in_wide_pieces(context_.pool, size, [&](Span span) { for_each(span, body); });
  }

  SolveErrors errors(double accuracy) const {
    if (!regularisation_) return {0, 0};
    return {largest(residual_.head(m_)) / accuracy, largest(residual_.tail(length(augmented_))) / accuracy};
  }

  bool has_eliminated_rows() const { return weights_.size() > n_; }

  void store_augmented(const Lines& lines, const Partition& partition) {
    const SparseMatrix& A = lines[kColumns];
    augmented_products_ = std::make_unique<Products>(A.select(augmented_), nullptr, context_.pool);
    augmented_x_.resize(length(augmented_));
    augmented_rows_.resize(m_);
    regularisation_.emplace(lines, augmented_);
    if (!has_eliminated_rows()) return;
    is_eliminated_.resize(m_);
    for (int i = 0; i < m_; ++i) is_eliminated_[i] = partition.node[kRows][i] == kEliminated ? 1 : 0;
    for (int j = 0; j < n_; ++j) {
      const int p = A.start[j];
      if (A.count(j) == 1 && lines.is_singleton(kColumns, j))
        singletons_.push_back({A.index[p], j, A.value[p] * A.value[p]});
    }
  }

  void find_row_weights(const Vector& d, const Vector& delta) {
    auto pivots = weights_.tail(m_);
    pivots = delta.array() + kLeastPivot;
    for (const auto& [row, column, square] : singletons_) pivots[row] += square * d[column];
    pivots = -is_eliminated_.cwiseQuotient(pivots);
  }

  // Takes the rows' right-hand sides and then the augmented columns'. Leaves those columns' part of x in
  // augmented_x_.
  void solve_system(const Vector& rhs, Vector& y) {
    const double* row_weights = weights_.data() + n_;
    y.resize(m_);
    if (has_eliminated_rows()) {
      each(m_, [&](auto i) { y[i] = row_weights[i] * rhs[i]; });
      augmented_products_->transpose_times(y, augmented_x_);
    }
    const int positive = layout_.positive;
    each(layout_.order(), [&](auto k) { permuted_[k] = rhs[source_[k]]; });
    for (int k = 0; has_eliminated_rows() && k < length(augmented_); ++k)
      permuted_[layout_.position[positive + k]] += augmented_x_[k];
    cholesky_.substitution().solve(permuted_.data());
    for (int k = 0; k < length(augmented_); ++k) augmented_x_[k] = permuted_[layout_.position[positive + k]];
    if (!has_eliminated_rows()) return each(m_, [&](auto i) { y[i] = permuted_[layout_.position[i]]; });
    augmented_products_->times(augmented_x_, augmented_rows_);
    each(m_, [&](auto i) { y[i] = row_weights[i] * (augmented_rows_[i] - rhs[i]); });
    each(positive,
         [&](auto node) { y[source_[layout_.position[node]]] = permuted_[layout_.position[node]]; });
  }

  void scatter_augmented(const Vector& from, Vector& to) const {
    for (int k = 0; k < length(augmented_); ++k) to[augmented_[k]] = from[k];
  }

  // The left side of the rows' equations, and of the augmented columns'.
  void apply(const Vector& x, const Vector& y, Vector& image) {
    times(x, rows_);
    image.resize(rhs_.size());
    image.head(m_) = rows_;
    if (augmented_.empty()) return;
    augmented_products_->transpose_times(y, augmented_x_);
    for (int k = 0; k < length(augmented_); ++k)
      image[m_ + k] = augmented_x_[k] - x[augmented_[k]] / weights_[augmented_[k]];
    if (!coupling_products_) return;
    coupling_products_->transpose_times(x, coupled_);
    for (int k = 0; k < length(augmented_); ++k) image[m_ + k] -= coupled_[augmented_[k]];
  }

  struct Singleton {
    int row, column;
    double square;
  };

  Context& context_;
  int m_, n_;
  Indices augmented_;
  MemoryBudget memory_;
  Layout layout_;
  Assembly assembly_;
  Cholesky cholesky_;
  Products products_;  // with the augmented columns left empty
  std::unique_ptr<Products> augmented_products_, coupling_products_;
  Indices source_;  // for each column of the factor, its place in a right-hand side
  Vector weights_;  // D, and then −W⁻¹ if any rows are eliminated, with zeros for the others
  std::vector<Singleton> singletons_;
  std::optional<RowRegularisation> regularisation_;
  Vector is_eliminated_;
  Vector rhs_, permuted_, rows_, columns_, augmented_x_, augmented_rows_, coupled_, residual_;
  std::vector<Correction> corrections_;
  double cost_;
  double shift_ = kFirstShift;
};

class NormalEquations::Engine {
 public:
  std::unique_ptr<KktBackEnd> back_end;
  SparseSystem* sparse = nullptr;  // the same, if it is of that kind
  TwinColumns twins;               // the back end's matrix lacks their second columns
};

NormalEquations::NormalEquations(const SparseMatrix& A, Context& context) : NormalEquations(A, {}, context) {}

NormalEquations::NormalEquations(const SparseMatrix& A, const SparseMatrix& H, Context& context)
    : engine_(std::make_unique<Engine>()) {
  const PhaseTimer timer(context, Phase::analyse);
  if (suits_dense_system(A, H)) {
    engine_->back_end = dense_system(A, H, context);
    return;
  }
  TwinColumns twins(A, H);
  const SparseMatrix merged = twins.empty() ? SparseMatrix() : with_columns_emptied(A, twins.seconds());
  const Lines lines(twins.empty() ? A : merged, H);
  AnalysisMemo* memo = context.analysis_memo;
  auto sparse = memo != nullptr
                    ? std::make_unique<SparseSystem>(lines, memo->analyse(lines, context), context)
                    : std::make_unique<SparseSystem>(lines, analyse(lines, context), context);
  engine_->sparse = sparse.get();
  engine_->back_end = std::move(sparse);
  engine_->twins = std::move(twins);
}

NormalEquations::~NormalEquations() = default;

bool NormalEquations::factor(const Vector& d) {
  return engine_->back_end->factor(engine_->twins.merged_weights(d));
}
void NormalEquations::solve(const Vector& g, const Vector& r, Vector& x, Vector& y) {
  engine_->back_end->solve(engine_->twins.merged_g(g), r, x, y);
  engine_->twins.split_x(g, x);
}
double NormalEquations::refine(const Vector& g, const Vector& r, Vector& x, Vector& y, double accuracy) {
  if (engine_->sparse == nullptr) throw std::logic_error("the caller must refine the solves of a dense Q");
  engine_->twins.merge_x(x);
  const double error = engine_->sparse->refine(engine_->twins.merged_g(g), r, x, y, accuracy);
  engine_->twins.split_x(g, x);
  return error;
}
void NormalEquations::times(const Vector& x, Vector& result) {
  engine_->back_end->times(engine_->twins.merged_x(x), result);
}
void NormalEquations::transpose_times(const Vector& y, Vector& result) {
  engine_->back_end->transpose_times(y, result);
  engine_->twins.split_products(result);
}
void NormalEquations::report(SolveErrors before, SolveErrors after) {
  if (engine_->sparse != nullptr) engine_->sparse->report(before, after);
}
void NormalEquations::add_couplings(const Vector& x, double weight, Vector& result) {
  engine_->back_end->add_couplings(x, weight, result);
}
bool NormalEquations::meets_columns_by_formula() const {
  return engine_->back_end->meets_columns_by_formula();
}
double NormalEquations::factor_cost() const { return engine_->back_end->factor_cost(); }

}  // namespace dikin
