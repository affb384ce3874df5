#include "linalg/assembly.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/cost_model.hpp"

namespace dikin {
namespace {

// Shorter columns gain nothing from a panel.
constexpr int kShortestInPanel = 8;
// The slots of longer columns would take too much memory, so those go in panels even alone.
constexpr int kLongestWithSlots = 48;

double slot_cost(double count) { return cost::kScattered * count * (count + 1) / 2; }

double panel_cost(double width, double height) {
  constexpr double kPerRow = 10, kPerCall = 200;
  return cost::outer_product(width, height) + (width + kPerRow) * height + kPerCall;
}

// A, with its rows numbered and sorted in the order of elimination.
SparseMatrix in_elimination_order(const SparseMatrix& by_rows, const Layout& layout) {
  SparseMatrix A;
  A.rows = layout.order();
  A.start.assign(by_rows.rows + 1, 0);
  A.index.resize(by_rows.entries());
  A.value.resize(by_rows.entries());
  for (const int j : by_rows.index) ++A.start[j + 1];
  for (int j = 0; j < by_rows.rows; ++j) A.start[j + 1] += A.start[j];
  Indices next = A.start;
  for (int k = 0; k < layout.order(); ++k) {
    const int i = layout.node[k];
    if (i >= by_rows.columns()) continue;
    for (int p = by_rows.start[i]; p < by_rows.start[i + 1]; ++p) {
      const int q = next[by_rows.index[p]]++;
      A.index[q] = k;
      A.value[q] = by_rows.value[p];
    }
  }
  return A;
}

}  // namespace

Assembly::Assembly(const SparseMatrix& A_by_rows, const Indices& kept, const Layout& layout, Watch& watch) {
  const SparseMatrix A = in_elimination_order(A_by_rows, layout);
  Indices candidates;
  auto next_kept = kept.begin();
  for (int j = 0; j < A.columns(); ++j) {
    if (next_kept != kept.end() && *next_kept == j) {
      ++next_kept;
    } else if (A.count(j) >= kShortestInPanel && A.index[A.start[j]] >= layout.thin.columns()) {
      candidates.push_back(j);
    } else if (A.count(j) > 0) {
      short_columns_.push_back(j);
    }
  }
  choose_groups(A, candidates, watch);
  store_groups(A);
  store_short(A, layout, watch);
  store_kept(A, kept, A_by_rows.columns(), layout, watch);
}

// Columns that start on the same row tend to be alike. Each joins the open group if that is cheaper than
// standing alone. Columns that are dense enough for a panel of all their rows skip that test.
void Assembly::choose_groups(const SparseMatrix& A, Indices& candidates, Watch& watch) {
  if (candidates.empty()) return;
  Indices mark(A.rows, -1);
  for (const int j : candidates) {
    for (const int i : A.column(j)) mark[i] = -2;
  }
  const double in_full_panel =
      panel_cost(kPanelWidth, static_cast<double>(std::count(mark.begin(), mark.end(), -2))) / kPanelWidth;
  const auto is_dense = [&](int j) { return slot_cost(A.count(j)) > in_full_panel; };
  sort_by_key(candidates, [&](int j) { return A.index[A.start[j + 1] - 1]; });
  sort_by_key(candidates, [&](int j) { return A.index[A.start[j] + A.count(j) / 2]; });
  sort_by_key(candidates, [&](int j) { return A.index[A.start[j]] + (is_dense(j) ? 0 : A.rows); });

  Group open;
  int stamp = 0;
  const auto close = [&] {
    double with_slots = 0;
    for (const int j : open.columns)
      with_slots += A.count(j) > kLongestWithSlots ? kInfinity : slot_cost(A.count(j));
    if (with_slots <= panel_cost(length(open.columns), length(open.rows))) {
      short_columns_.insert(short_columns_.end(), open.columns.begin(), open.columns.end());
    } else {
      std::sort(open.rows.begin(), open.rows.end());
      groups_.push_back(open);
    }
    open.columns.clear();
    open.rows.clear();
    ++stamp;
  };
  for (const int j : candidates) {
    watch.tick(A.count(j));
    const int width = length(open.columns), height = length(open.rows);
    int added = 0;
    for (const int i : A.column(j)) added += mark[i] != stamp;
    const bool gains = is_dense(j) || panel_cost(width + 1, height + added) - panel_cost(width, height) <
                                          TUNE(join, 1.5) * slot_cost(A.count(j));
    if (width == kPanelWidth || (width > 0 && !gains)) close();
    open.columns.push_back(j);
    for (const int i : A.column(j)) {
      if (std::exchange(mark[i], stamp) != stamp) open.rows.push_back(i);
    }
  }
  close();
}

void Assembly::store_groups(const SparseMatrix& A) {
  if (groups_.empty()) return;
  std::size_t size = 0;
  for (const Group& group : groups_) size += panel_size(length(group.columns), length(group.rows));
  unscaled_ = Storage(size);
  scaled_ = Storage(size);
  Indices offset_of_row(A.rows);
  std::size_t start = 0;
  for (const auto& [columns, rows] : groups_) {
    const int width = length(columns);
    for (int i = 0; i < length(rows); ++i) offset_of_row[rows[i]] = row_offset(width, i);
    for (int k = 0; k < width; ++k) {
      double* column = unscaled_.data() + start + kTile * k;
      for (int p = A.start[columns[k]]; p < A.start[columns[k] + 1]; ++p)
        column[offset_of_row[A.index[p]]] = A.value[p];
    }
    terms_.push_back({{scaled_.data() + start, width, length(rows)}, rows.data()});
    start += panel_size(width, length(rows));
  }
}

void Assembly::store_short(const SparseMatrix& A, const Layout& layout, Watch& watch) {
  sort_by_length(short_columns_, A);
  SparseMatrix sorted = A.select(short_columns_);
  short_runs_ = find_runs(sorted);
  short_slots_ = layout.locate_outer_products(sorted, watch);
  short_values_ = std::move(sorted.value);
}

void Assembly::store_kept(const SparseMatrix& A, const Indices& kept, int rows, const Layout& layout,
                          Watch& watch) {
  if (kept.empty()) return;
  std::vector<Layout::Segment> segments;
  Indices index;
  for (int k = 0; k < length(kept); ++k) {
    const int own = layout.position[rows + k];
    for (int p = A.start[kept[k]]; p < A.start[kept[k] + 1]; ++p) {
      segments.push_back({std::min(own, A.index[p]), length(index), length(index) + 1});
      index.push_back(std::max(own, A.index[p]));
      kept_values_.push_back(A.value[p]);
    }
  }
  kept_slots_ = layout.locate(segments, index, watch);
}

void Assembly::form(const Vector& d, double* values) {
  for (std::size_t p = 0; p < kept_slots_.size(); ++p) values[kept_slots_[p]] = kept_values_[p];

  const double* a = short_values_.data();
  const Slot* slot = short_slots_.data();
  for (const Run& run : short_runs_) {
    with_count(run.count, [&](auto count) {
      for (int k = run.begin; k < run.end; ++k, a += count) {
        const double weight = d[short_columns_[k]];
        for (int j = 0; j < count; ++j) {
          const double scaled = a[j] * weight;
          for (int i = j; i < count; ++i) values[*slot++] += a[i] * scaled;
        }
      }
    });
  }

  using Tile = Eigen::Array<double, kTile, 1>;
  const double* from = unscaled_.data();
  double* to = scaled_.data();
  for (const auto& [columns, rows] : groups_) {
    double root[kPanelWidth];
    for (int k = 0; k < length(columns); ++k) root[k] = std::sqrt(d[columns[k]]);
    for (int strip = 0; strip < strip_count(length(rows)); ++strip) {
      for (int k = 0; k < length(columns); ++k, from += kTile, to += kTile)
        Tile::MapAligned(to) = root[k] * Tile::MapAligned(from);
    }
  }
}

}  // namespace dikin
