#include "linalg/sparse/products.hpp"

#include "linalg/cost_model.hpp"

namespace dikin {
namespace {

// A dense entry costs this share of a sparse one, so a column at least this full is stored dense.
constexpr double kDenseShare = 0.3;
constexpr int kFewestDenseRows = 16, kFewestDenseEntries = 2000;
// Entries for one thread's task. Fewer do not repay moving the vectors between cores.
constexpr int kDensePieceEntries = 60'000;

Indices find_dense(const Pattern& A) {
  Indices dense;
  for (int j = 0; j < A.columns() && A.rows >= kFewestDenseRows; ++j) {
    if (A.count(j) >= kDenseShare * A.rows) dense.push_back(j);
  }
  return static_cast<double>(dense.size()) * A.rows < kFewestDenseEntries ? Indices() : dense;
}

}  // namespace

SparseMatrix with_columns_emptied(const SparseMatrix& A, const Indices& emptied) {
  SparseMatrix rest;
  rest.rows = A.rows;
  int entries = A.entries();
  for (const int j : emptied) entries -= A.count(j);
  rest.reserve(A.columns(), entries);
  auto next = emptied.begin();
  for (int j = 0; j < A.columns(); ++j) {
    if (next != emptied.end() && *next == j) {
      ++next;
    } else {
      rest.index.insert(rest.index.end(), A.index.begin() + A.start[j], A.index.begin() + A.start[j + 1]);
      rest.value.insert(rest.value.end(), A.value.begin() + A.start[j], A.value.begin() + A.start[j + 1]);
    }
    rest.end_column();
  }
  return rest;
}

Products::Products(const SparseMatrix& A, const SparseMatrix* by_rows, ThreadPool& pool)
    : pool_(pool), dense_(find_dense(A)) {
  if (dense_.empty()) {
    columns_ = SlicedColumns(A);
    rows_ = by_rows != nullptr ? SlicedColumns(*by_rows) : SlicedColumns(A.transposed());
    cost_ = cost::kPerProductEntry * A.entries();
    return;
  }
  const SparseMatrix rest = with_columns_emptied(A, dense_);
  columns_ = SlicedColumns(rest);
  rows_ = SlicedColumns(rest.transposed());
  const double dense_entries = static_cast<double>(dense_.size()) * A.rows;
  cost_ = cost::kPerProductEntry * (rest.entries() + kDenseShare * dense_entries);
  kernels_ = &kernels_for(dense_entries);
  storage_ = Storage(panel_size(length(dense_), A.rows));
  for (int first = 0; first < length(dense_); first += kPanelWidth) {
    const Panel panel{storage_.data() + panel_size(first, A.rows),
                      std::min(kPanelWidth, length(dense_) - first), A.rows};
    for (int k = 0; k < panel.width; ++k) {
      const int j = dense_[first + k];
      for (int p = A.start[j]; p < A.start[j + 1]; ++p)
        panel.data[row_offset(panel.width, A.index[p]) + kTile * k] = A.value[p];
    }
    panels_.push_back(panel);
  }
  dense_part_.resize(length(dense_));
  padded_.resize(kTile * strip_count(A.rows));
}

void Products::times(const Vector& x, Vector& result) {
  rows_.multiply(x.data(), result.data(), pool_);
  if (dense_.empty()) return;
  for (int k = 0; k < length(dense_); ++k) dense_part_[k] = x[dense_[k]];
  padded_.setZero();
  const int rows = length(result), step = kTile * strip_count(1 + kDensePieceEntries / length(dense_));
  pool_.run((rows + step - 1) / step, [&](int piece, int) {
    const int first = piece * step;
    for (int k = 0; k < length(panels_); ++k)
      kernels_->multiply(rows_of(panels_[k], first, step), &dense_part_[k * kPanelWidth], &padded_[first]);
  });
  result += padded_.head(result.size());
}

void Products::transpose_times(const Vector& y, Vector& result) {
  columns_.multiply(y.data(), result.data(), pool_);
  if (dense_.empty()) return;
  padded_.setZero();
  padded_.head(y.size()) = y;
  // Tall panels are cut in slices, whose sums are joined in a fixed order.
  const int rows = length(y), step = kTile * strip_count(kDensePieceEntries / panels_[0].width);
  const int slices = std::max(1, rows / step), panels = length(panels_), columns = length(dense_);
  const int together = 1 + kDensePieceEntries / kPanelWidth / rows,
            groups = (panels + together - 1) / together;
  partial_sums_.resize(static_cast<Eigen::Index>(slices) * columns);
  pool_.run(slices * groups, [&](int task, int) {
    const int slice = task % slices, group = task / slices, first = slice * step;
    for (int k = group * together; k < std::min(panels, (group + 1) * together); ++k) {
      kernels_->multiply_transposed(rows_of(panels_[k], first, slice + 1 < slices ? step : rows),
                                    &padded_[first], &partial_sums_[slice * columns + k * kPanelWidth]);
    }
  });
  dense_part_ = partial_sums_.head(columns);
  for (int slice = 1; slice < slices; ++slice) dense_part_ += partial_sums_.segment(slice * columns, columns);
  for (int k = 0; k < length(dense_); ++k) result[dense_[k]] = dense_part_[k];
}

}  // namespace dikin
