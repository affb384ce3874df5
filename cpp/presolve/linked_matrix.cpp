#include "presolve/linked_matrix.hpp"

namespace dikin::presolve {

LinkedMatrix::LinkedMatrix(const SparseMatrix& A)
    : rows_{std::vector<List>(A.rows)}, columns_{std::vector<List>(A.columns())} {
  Entry* by_row = memory_.allocate<Entry>(2 * static_cast<std::size_t>(A.entries()));
  Entry* by_column = by_row + A.entries();
  for (const int i : A.index) ++rows_.lists[i].capacity;
  for (List& list : rows_.lists) list.entries = std::exchange(by_row, by_row + list.capacity);
  for (int j = 0; j < A.columns(); ++j) {
    const int begin = A.start[j], end = A.start[j + 1];
    columns_.lists[j] = {by_column + begin, end - begin, end - begin};
    for (int p = begin; p < end; ++p) {
      const int i = A.index[p];
      const double a = A.value[p];
      const int place = rows_.lists[i].size++;
      by_column[p] = {i, place, a};
      rows_.at(i, place) = {j, p - begin, a};
    }
  }
}

int LinkedMatrix::find(int i, int j) const {
  const Entries entries = row(i);
  if (column(j).size() < entries.size()) {
    for (const Entry& entry : column(j)) {
      if (entry.index == i) return entry.twin;
    }
    return -1;
  }
  for (int place = 0; place < length(entries); ++place) {
    if (entries[place].index == j) return place;
  }
  return -1;
}

void LinkedMatrix::append(List& list, Entry entry) {
  if (list.size == list.capacity) {
    list.capacity = 2 * list.size + 2;
    auto* larger = memory_.allocate<Entry>(list.capacity);
    std::copy_n(list.entries, list.size, larger);
    list.entries = larger;
  }
  list.entries[list.size++] = entry;
}

std::int64_t LinkedMatrix::add_to_row(int i, Entries source, double factor, double rounding) {
  List& target = rows_.lists[i];
  std::int64_t work = 0;
  for (const auto& [j, unused, a] : source) {
    List& crossing = columns_.lists[j];
    work += 1 + std::min(crossing.size, target.size);
    const int place = find(i, j);
    if (place < 0) {
      append(target, {j, crossing.size, factor * a});
      append(crossing, {i, target.size - 1, factor * a});
      continue;
    }
    Entry& entry = target.entries[place];
    entry.value = crossing.entries[entry.twin].value = clean_sum(entry.value, factor * a, rounding);
    if (entry.value != 0) continue;
    columns_.erase(j, entry.twin, rows_);
    rows_.erase(i, place, columns_);
  }
  return work;
}

}  // namespace dikin::presolve
