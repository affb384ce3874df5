#pragma once

#include <algorithm>
#include <cmath>

#include "linalg/lu/dense_elimination.hpp"

namespace dikin::lu {

// A pivot must be this share of the largest entry left in its column, which bounds the growth of errors.
inline constexpr double kPivotThreshold = 0.1;

// Items in doubly linked lists, one list for each count.
class CountLists {
 public:
  CountLists(int items, int largest_count) : items_(items), links_(items + largest_count + 1) {
    for (int node = 0; node < length(links_); ++node) links_[node] = {node, node};
  }

  // The lists are rings through a head node, so a walk ends at the first node that is no item.
  int first(int count) const { return next(items_ + count); }
  int next(int node) const { return links_[node].next; }
  bool is_item(int node) const { return node < items_; }

  void remove(int item) {
    const Link link = std::exchange(links_[item], {item, item});
    links_[link.previous].next = link.next;
    links_[link.next].previous = link.previous;
  }

  void place(int item, int count) {
    remove(item);
    const int head = items_ + count, second = links_[head].next;
    links_[item] = {head, second};
    links_[head].next = links_[second].previous = item;
  }

 private:
  struct Link {
    int previous, next;
  };
  int items_;
  std::vector<Link> links_;
};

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
  static constexpr int kSearched =
      4;                            // rows and columns tried for each pivot; more gain little (Zlatev 1980)
  static constexpr int kSpare = 4;  // space for fill in a row or column before it must move
  static constexpr double kCancelled = 1e-14;  // a difference this small beside its terms is rounding
  // From this density on, plain loops over a full matrix are the quicker, and add little fill.
  static constexpr double kDenseShare = 0.4;
  static constexpr int kSmallestDense = 12;

  // A column's entries in rows that have a pivot come first, from `begin` to `active`.
  struct Column {
    int begin, active, end, limit;
    double largest;  // of the active entries; negative if it is not known
    int count() const { return end - active; }
  };
  struct Row {
    int begin, end, limit;
    int count() const { return end - begin; }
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
      columns_[j] = {size, front, end, limit, -1};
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
    column_of_.reserve(2 * static_cast<std::size_t>(size));
    column_of_.resize(size);
    for (int j = 0; j < length(columns_); ++j) {
      for (int p = columns_[j].active; p < columns_[j].end; ++p) column_of_[rows_[row_of_[p]].end++] = j;
    }
  }

  ColumnView view(int begin, int end) const {
    return {row_of_.data() + begin, value_.data() + begin, end - begin};
  }

  int find(int i, const Column& column) const {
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
          usable |= offer(find(i, columns_[column_of_[q]]), column_of_[q], best);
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
    while (column_of_[q] != j) ++q;
    column_of_[q] = column_of_[--row.end];
    --entries_;
    if (row.count() == 0) --rows_left_;
  }

  void add_to_row(int i, int j) {
    Row& row = rows_[i];
    if (row.end == row.limit) {
      const int begin = length(column_of_), count = row.count();
      column_of_.resize(begin + 2 * count + kSpare);
      std::copy_n(column_of_.begin() + row.begin, count, column_of_.begin() + begin);
      row = {begin, begin + count, length(column_of_)};
    }
    if (row.count() == 0) ++rows_left_;
    column_of_[row.end++] = j;
    ++entries_;
  }

  void reserve(Column& column, int more) {
    if (column.end + more <= column.limit) return;
    const int begin = length(row_of_), count = column.end - column.begin;
    row_of_.resize(begin + 2 * count + more);
    value_.resize(row_of_.size());
    std::copy_n(row_of_.begin() + column.begin, count, row_of_.begin() + begin);
    std::copy_n(value_.begin() + column.begin, count, value_.begin() + begin);
    column = {begin, begin + column.active - column.begin, begin + count, length(row_of_), -1};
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
    for (int p = 0; p < below.count; ++p) multiplier_[below.row[p]] = below.value[p];
    Row& row = rows_[pivot.row];
    for (int q = row.begin; q < row.end; ++q) update(column_of_[q], pivot.row, below);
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
  void update(int j, int pivot_row, ColumnView below) {
    Column& column = columns_[j];
    const int at = find(pivot_row, column);
    const double u = value_[at];
    std::swap(row_of_[at], row_of_[column.active]);
    std::swap(value_[at], value_[column.active++]);
    if (below.count > 0) {
      const std::int64_t visit = ++visits_;
      for (int p = column.end - 1; p >= column.active; --p) {
        const int i = row_of_[p];
        const double change = u * multiplier_[i];
        visit_[i] = visit;
        value_[p] -= change;
        if (std::abs(value_[p]) > kCancelled * std::abs(change)) continue;
        remove_from_row(i, j);
        row_of_[p] = row_of_[--column.end];
        value_[p] = value_[column.end];
      }
      reserve(column, below.count);
      for (int p = 0; p < below.count; ++p) {
        const int i = below.row[p];
        if (visit_[i] == visit) continue;
        row_of_[column.end] = i;
        value_[column.end++] = -u * below.value[p];
        add_to_row(i, j);
      }
    }
    factors_.work += 2 * column.count() + below.count;
    column.largest = -1;
    column_lists_.place(j, column.count());
    if (column.count() == 0) --columns_left_;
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
  Indices row_of_, column_of_;
  std::vector<double> value_;
  int longest_;
  CountLists column_lists_, row_lists_;
  std::vector<double> multiplier_;   // the pivot column of L, by row
  std::vector<std::int64_t> visit_;  // the last update that found each row in its column
  std::int64_t visits_ = 0;
  int entries_ = 0, rows_left_ = 0, columns_left_;
};

}  // namespace dikin::lu
