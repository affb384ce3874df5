#pragma once

#include <span>

#include "support/sparse_matrix.hpp"

namespace dikin::presolve {

struct Entry {
  int index;  // the column, in a row's list, and the row in a column's
  int twin;   // the same entry's place in that other list
  double value;
};

using Entries = std::span<const Entry>;

// The rows, or the columns, of a matrix that changes. A pair of these stay in step through each entry's twin,
// so an entry is removed in constant time however long its row is. Lists keep no order.
class Lists {
 public:
  static void fill(const SparseMatrix& A, Lists& rows, Lists& columns) {
    rows.lists_.assign(A.rows, {});
    columns.lists_.resize(A.columns());
    for (const int i : A.index) ++rows.lists_[i].room;
    std::size_t begin = 0;
    for (List& list : rows.lists_) list.begin = std::exchange(begin, begin + list.room);
    for (Lists* side : {&rows, &columns}) {
      side->entries_.reserve(begin + begin / 4);
      side->entries_.resize(begin);
    }
    for (int j = 0; j < A.columns(); ++j) {
      columns.lists_[j] = {static_cast<std::size_t>(A.start[j]), A.count(j), A.count(j)};
      for (int p = A.start[j]; p < A.start[j + 1]; ++p) {
        List& row = rows.lists_[A.index[p]];
        columns.entries_[p] = {A.index[p], row.size, A.value[p]};
        rows.entries_[row.begin + row.size++] = {j, p - A.start[j], A.value[p]};
      }
    }
  }

  Entries operator[](int k) const {
    return {entries_.data() + lists_[k].begin, static_cast<std::size_t>(lists_[k].size)};
  }
  int count(int k) const { return lists_[k].size; }
  Entry& at(int k, int place) { return entries_[lists_[k].begin + place]; }

  // Removes one half of an entry. `other` holds the twins.
  void erase(int k, int place, Lists& other) {
    const int last = --lists_[k].size;
    if (place == last) return;
    const Entry& moved = at(k, place) = at(k, last);
    other.at(moved.index, moved.twin).twin = place;
  }

  // Removes all of list k, on both sides.
  void clear(int k, Lists& other) {
    for (const Entry& entry : (*this)[k]) other.erase(entry.index, entry.twin, *this);
    lists_[k].size = 0;
  }

  // Adds one half of an entry. This may move every list.
  void append(int k, Entry entry) {
    List& list = lists_[k];
    if (list.size == list.room) {
      const std::size_t begin = entries_.size();
      list.room = 2 * list.size + 2;
      entries_.resize(begin + list.room);
      std::copy_n(entries_.data() + list.begin, list.size, entries_.data() + begin);
      list.begin = begin;
    }
    at(k, list.size++) = entry;
  }

 private:
  struct List {
    std::size_t begin = 0;
    int size = 0, room = 0;
  };
  std::vector<List> lists_;
  std::vector<Entry> entries_;
};

}  // namespace dikin::presolve
