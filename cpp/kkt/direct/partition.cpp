#include "kkt/direct/partition.hpp"

#include <algorithm>

namespace dikin {
namespace {

const SparseMatrix& no_couplings() {
  static const SparseMatrix none;
  return none;
}

// Marks each row or column of an axis that crosses only longer rows or columns, none of them eliminated. A
// tie goes to the column.
void eliminate_shortest(const Lines& lines, Axis axis, Partition& partition) {
  const Axis across = other(axis);
  for (int i = 0; i < lines.count(axis); ++i) {
    if (lines.couplings(axis, i) > 0) continue;
    const int least = lines.degree(axis, i) + (axis == kRows ? 1 : 0);
    const auto allows = [&](int j) {
      return lines.is_singleton(across, j) || (partition.node[across][j] != kEliminated &&
                                               lines.degree(across, j) + lines.couplings(across, j) >= least);
    };
    if (lines.is_singleton(axis, i) || std::ranges::all_of(lines[axis].column(i), allows))
      partition.node[axis][i] = kEliminated;
  }
}

Partition all_nodes(const Lines& lines) {
  return {{Indices(lines.count(kRows), 0), Indices(lines.count(kColumns), 0)}, {}};
}

void number_nodes(Partition& partition) {
  int next = 0;
  for (const Axis axis : kAxes) {
    partition.line[axis].reserve(std::ranges::count(partition.node[axis], 0));
    for (int i = 0; i < length(partition.node[axis]); ++i) {
      if (partition.node[axis][i] == kEliminated) continue;
      partition.node[axis][i] = next++;
      partition.line[axis].push_back(i);
    }
  }
}

}  // namespace

Lines::Lines(const SparseMatrix& A) : Lines(A, no_couplings()) {}

Lines::Lines(const SparseMatrix& A, const SparseMatrix& H)
    : A_(A), H_(H), is_coupled_(H.entries() > 0), by_rows_(A.transposed()), row_degree_(A.rows) {
  for (int i = 0; i < A.rows; ++i) row_degree_[i] = by_rows_.count(i);
  for (int j = 0; j < A.columns(); ++j) {
    if (A.count(j) == 1 && is_singleton(kColumns, j)) --row_degree_[A.index[A.start[j]]];
    joining_[kColumns] += A.count(j) > 1;
  }
  for (const int degree : row_degree_) joining_[kRows] += degree > 1;
}

Partition Partition::by_degree(const Lines& lines, Axis axis, int limit) {
  Partition partition = all_nodes(lines);
  bool is_all = true;
  for (int i = 0; i < lines.count(axis); ++i) {
    const bool goes =
        (lines.degree(axis, i) <= limit && lines.couplings(axis, i) == 0) || lines.is_singleton(axis, i);
    partition.node[axis][i] = goes ? kEliminated : 0;
    is_all &= goes;
  }
  if (axis == kRows || !is_all) eliminate_shortest(lines, other(axis), partition);
  number_nodes(partition);
  return partition;
}

Partition Partition::shortest_first(const Lines& lines) {
  Partition partition = all_nodes(lines);
  for (const Axis axis : kAxes) eliminate_shortest(lines, axis, partition);
  number_nodes(partition);
  return partition;
}

}  // namespace dikin
