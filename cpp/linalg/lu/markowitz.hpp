#pragma once

#include <algorithm>
#include <cmath>

#include "linalg/lu/count_lists.hpp"
#include "linalg/lu/dense_elimination.hpp"

namespace dikin::lu {

// A pivot must be this share of the largest entry left in its column, which bounds the growth of errors.
inline constexpr double kPivotThreshold = 0.1;

// Right-looking elimination that picks each pivot to cause little fill (Markowitz 1957).
class Markowitz {
 public:
  Markowitz(const SparseMatrix& A, const Indices& ids, double smallest_pivot, Factors& factors)
      : ids_(ids),
        smallest_pivot_(smallest_pivot),
        factors_(factors),
        columns_(ids.size()),
        rows_(A.rows),
        longest_(std::max(A.rows - factors.rank(), length(ids))),
        column_lists_(length(ids), longest_),
        row_lists_(A.rows, longest_),
        multiplier_(A.rows),
        visit_(A.rows),
        columns_left_(length(ids)) {
    load_columns(A);
    load_rows();
  }

  void run(Watch& watch) {
    while (entries_ > 0) {
      if (rows_left_ >= kSmallestDense && entries_ > kDenseShare * rows_left_ * columns_left_) {
        finish_dense(watch);
        return;
      }
      const std::int64_t before = factors_.work;
      if (const Pivot pivot = search(); pivot.row >= 0) eliminate(pivot);
      watch.tick(factors_.work - before + 1);
    }
  }

 private:
  // So many rows and columns are tried for each pivot. More gain little (Zlatev 1980).
  static constexpr int kSearched = 4;
  static constexpr int kSpare = 4;             // space for fill in a row or column before it must move
  static constexpr double kCancelled = 1e-14;  // a difference this small beside its terms is rounding
  // From this density on, plain loops over a full matrix are the quicker, and add little fill.
  static constexpr double kDenseShare = 0.4;
  static constexpr int kSmallestDense = 12;
  // A long column, such as a plant's capacity in a model of many hours, meets thousands of pivots. To scan it
  // for each would take quadratic time, so from this length on its rows record where their entries are.
  static constexpr int kShortestIndexed = 200;

  // A column's entries in rows that have a pivot come first, from `begin` to `active`.
  struct Column {
    int begin, active, end, limit;
    double largest;  // of the active entries, or an upper bound if it is indexed; negative if it is not known
    bool is_indexed;
    int count() const { return end - active; }
  };
  struct Row {
    int begin, end, limit;
    int count() const { return end - begin; }
  };
  struct InRow {
    int column, offset;  // the offset from the column's `begin` is kept up to date only if that is indexed
  };
  struct Pivot {
    int row = -1, column = -1;
    double value = 0, fill = kInfinity;
  };

  void load_columns(const SparseMatrix& A) {
    int size = 0;
    for (const int id : ids_) size += A.count(id) + kSpare;
    row_of_.reserve(2 * static_cast<std::size_t>(size));
    value_.reserve(row_of_.capacity());
    row_of_.resize(size);
    value_.resize(size);
    for (int j = length(ids_) - 1; j >= 0; --j) {
      const ColumnView source = column_view(A, ids_[j]);
      const int limit = size, end = limit - kSpare;
      size = end - source.count;
      int front = size, back = end;
      for (int p = 0; p < source.count; ++p) {
        const int i = source.row[p], q = factors_.covers(i) ? front++ : --back;
        row_of_[q] = i;
        value_[q] = source.value[p];
        rows_[i].limit += factors_.covers(i) ? 0 : 1;
      }
      columns_[j] = {size, front, end, limit, -1, end - front >= kShortestIndexed};
      entries_ += end - front;
      column_lists_.place(j, end - front);
    }
  }

  void load_rows() {
    int size = 0;
    for (int i = 0; i < length(rows_); ++i) {
      const int count = rows_[i].limit;
      if (count == 0) continue;
      rows_[i] = {size, size, size + count + kSpare};
      size = rows_[i].limit;
      row_lists_.place(i, count);
      ++rows_left_;
    }
    in_rows_.reserve(2 * static_cast<std::size_t>(size));
    in_rows_.resize(size);
    for (int j = 0; j < length(columns_); ++j) {
      for (int p = columns_[j].active; p < columns_[j].end; ++p)
        in_rows_[rows_[row_of_[p]].end++] = {j, p - columns_[j].begin};
    }
  }

  ColumnView view(int begin, int end) const {
    return {row_of_.data() + begin, value_.data() + begin, end - begin};
  }

  // Null if row i has no entry in column j.
  InRow* in_row(int i, int j) {
    for (int q = rows_[i].begin; q < rows_[i].end; ++q) {
      if (in_rows_[q].column == j) return &in_rows_[q];
    }
    return nullptr;
  }

  int find(int i, InRow entry) const {
    const Column& column = columns_[entry.column];
    if (column.is_indexed) return column.begin + entry.offset;
    int p = column.active;
    while (row_of_[p] != i) ++p;
    return p;
  }

  double largest(Column& column) {
    if (column.largest >= 0) return column.largest;
    double size = 0;
    for (int p = column.active; p < column.end; ++p) size = std::max(size, std::abs(value_[p]));
    return column.largest = size;
  }

  // Returns whether the entry at p, in column j, is large enough to be a pivot.
  bool offer(int p, int j, Pivot& best) {
    const double size = std::abs(value_[p]);
    if (!(size >= kPivotThreshold * largest(columns_[j]) && size > smallest_pivot_)) return false;
    const double fill = (rows_[row_of_[p]].count() - 1.0) * (columns_[j].count() - 1.0);
    if (fill < best.fill || (fill == best.fill && size > std::abs(best.value))) {
      best = {row_of_[p], j, value_[p], fill};
    }
    return true;
  }

  // Tries the shortest columns and rows. It finds nothing if it drops a dependent column instead.
  Pivot search() {
    Pivot best;
    int searched = 0;
    for (int count = 1; count <= longest_; ++count) {
      const double least_fill = (count - 1.0) * (count - 1.0);
      for (int j = column_lists_.first(count); column_lists_.is_item(j); j = column_lists_.next(j)) {
        if (columns_[j].is_indexed) columns_[j].largest = -1;  // the bound may be too high by now
        if (!(largest(columns_[j]) > smallest_pivot_)) {
          retire(j);
          return {};
        }
        for (int p = columns_[j].active; p < columns_[j].end; ++p) offer(p, j, best);
        if (++searched >= kSearched || best.fill <= least_fill) return best;
      }
      for (int next = row_lists_.first(count); row_lists_.is_item(next);) {
        const int i = std::exchange(next, row_lists_.next(next));
        bool usable = false;
        for (int q = rows_[i].begin; q < rows_[i].end; ++q) {
          usable |= offer(find(i, in_rows_[q]), in_rows_[q].column, best);
        }
        if (!usable) {
          row_lists_.remove(i);  // until it changes
        } else if (++searched >= kSearched || best.fill <= least_fill + count - 1) {
          return best;
        }
      }
    }
    return best;
  }

  void remove_from_row(int i, int j) {
    Row& row = rows_[i];
    int q = row.begin;
    while (in_rows_[q].column != j) ++q;
    in_rows_[q] = in_rows_[--row.end];
    --entries_;
    if (row.count() == 0) --rows_left_;
  }

  // The column must have space for it.
  void add_entry(int i, int j, double value) {
    Row& row = rows_[i];
    if (row.end == row.limit) {
      const int begin = length(in_rows_), count = row.count();
      in_rows_.resize(begin + 2 * count + kSpare);
      std::copy_n(in_rows_.begin() + row.begin, count, in_rows_.begin() + begin);
      row = {begin, begin + count, length(in_rows_)};
    }
    if (row.count() == 0) ++rows_left_;
    Column& column = columns_[j];
    in_rows_[row.end++] = {j, column.end - column.begin};
    row_of_[column.end] = i;
    value_[column.end++] = value;
    ++entries_;
  }

  // Subtracts from the entry at p, in column j. One that cancels gives its place to the last.
  void subtract(int p, int j, double change) {
    value_[p] -= change;
    if (std::abs(value_[p]) > kCancelled * std::abs(change)) return;
    Column& column = columns_[j];
    remove_from_row(row_of_[p], j);
    row_of_[p] = row_of_[--column.end];
    value_[p] = value_[column.end];
    if (column.is_indexed && p < column.end) in_row(row_of_[p], j)->offset = p - column.begin;
  }

  void reserve(Column& column, int more) {
    if (column.end + more <= column.limit) return;
    const int begin = length(row_of_), count = column.end - column.begin;
    row_of_.resize(begin + 2 * count + more);
    value_.resize(row_of_.size());
    std::copy_n(row_of_.begin() + column.begin, count, row_of_.begin() + begin);
    std::copy_n(value_.begin() + column.begin, count, value_.begin() + begin);
    column = {
        begin, begin + column.active - column.begin, begin + count, length(row_of_), -1, column.is_indexed};
  }

  // Takes a column out of the active matrix.
  void retire(int j) {
    Column& column = columns_[j];
    for (; column.active < column.end; ++column.active) {
      const int i = row_of_[column.active];
      remove_from_row(i, j);
      row_lists_.place(i, rows_[i].count());
    }
    column_lists_.remove(j);
    --columns_left_;
  }

  void eliminate(const Pivot& pivot) {
    const Column& column = columns_[pivot.column];
    factors_.add_pivot(pivot.row, ids_[pivot.column], pivot.value, view(column.begin, column.end));
    retire(pivot.column);
    const ColumnView below = column_view(factors_.L, factors_.rank() - 1);
    int in_rows_below = 0;
    for (int p = 0; p < below.count; ++p) {
      multiplier_[below.row[p]] = below.value[p];
      in_rows_below += rows_[below.row[p]].count();
    }
    Row& row = rows_[pivot.row];
    for (int q = row.begin; q < row.end; ++q) update(in_rows_[q], pivot.row, below, in_rows_below);
    entries_ -= row.count();
    if (row.count() > 0) --rows_left_;
    row.end = row.begin;
    row_lists_.remove(pivot.row);
    for (int p = 0; p < below.count; ++p) {
      multiplier_[below.row[p]] = 0;
      row_lists_.place(below.row[p], rows_[below.row[p]].count());
    }
  }

  // Subtracts from column j the multiple of the pivot column that clears its entry in the pivot row.
  void update(InRow entry, int pivot_row, ColumnView below, int in_rows_below) {
    const int j = entry.column, at = find(pivot_row, entry);
    Column& column = columns_[j];
    const double u = value_[at];
    std::swap(row_of_[at], row_of_[column.active]);
    std::swap(value_[at], value_[column.active++]);
    if (column.is_indexed && in_rows_below < column.count()) {
      if (at >= column.active) in_row(row_of_[at], j)->offset = at - column.begin;
      update_by_rows(j, u, below);
      factors_.work += in_rows_below + below.count;
    } else {
      column.is_indexed = false;
      column.largest = -1;
      if (below.count > 0) update_by_scan(j, u, below);
      factors_.work += 2 * column.count() + below.count;
    }
    column_lists_.place(j, column.count());
    if (column.count() == 0) --columns_left_;
  }

  void update_by_scan(int j, double u, ColumnView below) {
    Column& column = columns_[j];
    const std::int64_t visit = ++visits_;
    for (int p = column.end - 1; p >= column.active; --p) {
      const int i = row_of_[p];
      visit_[i] = visit;
      subtract(p, j, u * multiplier_[i]);
    }
    reserve(column, below.count);
    for (int p = 0; p < below.count; ++p) {
      if (visit_[below.row[p]] != visit) add_entry(below.row[p], j, -u * below.value[p]);
    }
  }

  void update_by_rows(int j, double u, ColumnView below) {
    Column& column = columns_[j];
    reserve(column, below.count);
    double bound = largest(column);
    for (int k = 0; k < below.count; ++k) {
      const double change = u * below.value[k];
      const InRow* entry = in_row(below.row[k], j);
      const int p = entry != nullptr ? column.begin + entry->offset : -1;
      bound = std::max(bound, std::abs((p >= 0 ? value_[p] : 0) - change));
      p >= 0 ? subtract(p, j, change) : add_entry(below.row[k], j, -change);
    }
    column.largest = bound;
  }

  void finish_dense(Watch& watch) {
    Indices rows;
    for (int i = 0; i < length(rows_); ++i) {
      if (rows_[i].count() > 0) rows.push_back(i);
    }
    std::vector<DenseElimination::Column> left;
    for (int count = 1; count <= length(rows); ++count) {
      for (int j = column_lists_.first(count); column_lists_.is_item(j); j = column_lists_.next(j)) {
        const Column& column = columns_[j];
        left.push_back({ids_[j], view(column.begin, column.active), view(column.active, column.end)});
      }
    }
    DenseElimination(std::move(rows), smallest_pivot_, factors_).run(left, watch);
  }

  const Indices& ids_;
  double smallest_pivot_;
  Factors& factors_;
  std::vector<Column> columns_;
  std::vector<Row> rows_;
  Indices row_of_;
  std::vector<InRow> in_rows_;
  std::vector<double> value_;
  int longest_;
  CountLists column_lists_, row_lists_;
  std::vector<double> multiplier_;   // the pivot column of L, by row
  std::vector<std::int64_t> visit_;  // the last update that found each row in its column
  std::int64_t visits_ = 0;
  int entries_ = 0, rows_left_ = 0, columns_left_;
};

}  // namespace dikin::lu
