#pragma once

#include <cstdint>
#include <span>

#include "presolve/arena.hpp"
#include "presolve/range.hpp"
#include "support/sparse_matrix.hpp"

namespace dikin::presolve {

struct Entry {
  int index;  // the column, in a row's list, and the row in a column's
  int twin;   // the same entry's place in that other list
  double value;
};

using Entries = std::span<const Entry>;

// A matrix that changes, held both by rows and by columns. The two stay in step through each entry's twin, so
// an entry is removed in constant time however long its row is. Rows and columns keep no order.
class LinkedMatrix {
 public:
  explicit LinkedMatrix(const SparseMatrix& A);

  Entries row(int i) const { return rows_[i]; }
  Entries column(int j) const { return columns_[j]; }

  // The place of column j in row i, or −1. It searches the shorter of the two.
  int find(int i, int j) const;

  void transpose() { std::swap(rows_, columns_); }
  void clear_row(int i) { rows_.clear(i, columns_); }
  void clear_column(int j) { columns_.clear(j, rows_); }
  // Adds `factor` times a row to row i, and drops what cancels to this share of its size. Returns the work.
  std::int64_t add_to_row(int i, Entries source, double factor, double rounding = kRounding);

 private:
  struct List {
    Entry* entries = nullptr;
    int size = 0, capacity = 0;
  };

  struct Lists {
    Entries operator[](int k) const { return {lists[k].entries, static_cast<std::size_t>(lists[k].size)}; }
    Entry& at(int k, int place) { return lists[k].entries[place]; }

    // Removes one half of an entry. `other` holds the twins.
    void erase(int k, int place, Lists& other) {
      const int last = --lists[k].size;
      if (place == last) return;
      const Entry& moved = at(k, place) = at(k, last);
      other.at(moved.index, moved.twin).twin = place;
    }
    void clear(int k, Lists& other) {
      for (const Entry& entry : (*this)[k]) other.erase(entry.index, entry.twin, *this);
      lists[k].size = 0;
    }

    std::vector<List> lists;
  };

  void append(List& list, Entry entry);

  Arena memory_;
  Lists rows_, columns_;
};

}  // namespace dikin::presolve
