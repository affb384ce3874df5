#include "linalg/cholesky/layout.hpp"

#include <algorithm>
#include <numeric>

#include "support/large_arrays.hpp"

namespace dikin {

// A thin column and a supernode are both a unit here. A unit's rows are its nodes' neighbours and the rows of
// its children, the units whose first row it holds.
Layout::Layout(const Pattern& graph, const EliminationTree& tree, int positive_nodes, MemoryBudget& memory,
               Watch& watch, const Indices& boundary)
    : positive(positive_nodes) {
  Supernodes supernodes(graph, tree, positive);
  node = std::move(supernodes.node);
  eliminated_columns = order();
  node.insert(node.end(), boundary.begin(), boundary.end());
  if (!boundary.empty()) supernodes.start.push_back(order());
  position = inverse_permutation(node);
  const int n = order(), thin_count = supernodes.start.front();
  Indices unit_start(thin_count);
  std::iota(unit_start.begin(), unit_start.end(), 0);
  unit_start.insert(unit_start.end(), supernodes.start.begin(), supernodes.start.end());

  Indices mark(n, -1), first_child(n, -1), next_sibling(n, -1), found(n + 1);
  std::vector<std::pair<std::size_t, std::size_t>> supernode_rows;
  block_of.assign(n, -1);
  thin.rows = n;
  thin.start.reserve(thin_count + 1);
  const auto rows_below = [&](int unit) -> std::span<const int> {
    if (unit < thin_count) return thin.column(unit);
    return {rows.data() + supernode_rows[unit - thin_count].first,
            rows.data() + supernode_rows[unit - thin_count].second};
  };
  for (int unit = 0; unit + 1 < length(unit_start); ++unit) {
    const int first = unit_start[unit], end = unit_start[unit + 1];
    int count = 0;
    const auto add = [&](int i) {
      found[count] = i;
      count += (std::exchange(mark[i], unit) != unit) & (i >= end);
    };
    for (int j = first; j < end; ++j) {
      watch.tick(graph.count(node[j]) + count);
      for (int child = first_child[j]; child >= 0; child = next_sibling[child]) {
        for (const int i : rows_below(child)) add(i);
      }
      for (const int neighbour : graph.column(node[j])) add(position[neighbour]);
    }
    std::sort(found.begin(), found.begin() + count);
    if (count > 0) next_sibling[unit] = std::exchange(first_child[found[0]], unit);
    if (unit < thin_count) {
      thin.index.insert(thin.index.end(), found.begin(), found.begin() + count);
      thin.end_column();
    } else {
      add_blocks(first, end, {found.begin(), found.begin() + count});
      supernode_rows.emplace_back(rows.size() - count, rows.size());
    }
  }
  eliminated_blocks = boundary.empty() ? length(blocks) : block_of[eliminated_columns];
  group_thin();
  size = panel_size(1, thin_count + thin.entries());
  for (Block& block : blocks)
    block.values = std::exchange(size, size + panel_size(block.width, block.height));
  memory.claim<double>(size);
  require_addressable(static_cast<double>(size));
  // The triangular solves hold a second copy of the indices.
  memory.claim<int>(2 * (rows.size() + thin.index.size()));
}

void Layout::add_blocks(int first, int end, const Indices& below) {
  for (int j = first; j < end; ++j) {
    const double sign = node[j] < positive ? 1 : -1;
    if (j == first || blocks.back().width == kPanelWidth || blocks.back().sign != sign) {
      blocks.push_back({j, 0, end - j + length(below), sign, rows.size(), 0});
    }
    ++blocks.back().width;
    block_of[j] = length(blocks) - 1;
    rows.push_back(j);
  }
  rows.insert(rows.end(), below.begin(), below.end());
}

// A group may end wherever no column so far has a thin parent further on.
void Layout::group_thin() {
  // More groups balance better among threads, and each brings spare entries of its own to the solves.
  constexpr int kMostGroups = 32, kFewestEntries = 10'000;
  const int n = thin.columns(), share = std::max(kFewestEntries, thin.entries() / kMostGroups);
  int begin = 0;
  for (int j = 0, reach = 0; j < n && thin.entries() - thin.start[j] > share / 2; ++j) {
    if (reach < j && thin.start[j] - thin.start[begin] > share) {
      thin_groups.push_back(find_runs(thin, begin, j));
      begin = j;
    }
    if (thin.count(j) > 0 && thin.index[thin.start[j]] < n)
      reach = std::max(reach, thin.index[thin.start[j]]);
  }
  thin_groups.push_back(find_runs(thin, begin, n));
}

Slot Layout::diagonal(int column) const {
  if (block_of[column] < 0) return column;
  const Block& block = blocks[block_of[column]];
  const int j = column - block.first;
  return block.values + row_offset(block.width, j) + kTile * j;
}

int Layout::parent(int block) const {
  const Block& own = blocks[block];
  return own.height == own.width ? kNoParent : block_of[rows[own.rows + own.width]];
}

Subtrees Layout::split(std::vector<double> work, double share) const {
  const int count = length(blocks);
  Indices group(count, -1);
  std::fill(work.begin() + eliminated_blocks, work.end(), kInfinity);
  for (int b = 0; b < count; ++b) {
    if (parent(b) != kNoParent) work[parent(b)] += work[b];
  }
  int groups = 0;
  double capacity = -1;
  for (int b = count - 1; b >= 0; --b) {
    if (work[b] > share) continue;
    if (parent(b) != kNoParent && group[parent(b)] >= 0) {
      group[b] = group[parent(b)];
      continue;
    }
    if (work[b] > capacity) {
      ++groups;
      capacity = share;
    }
    capacity -= work[b];
    group[b] = groups - 1;
  }
  Subtrees result{std::vector<Indices>(groups), {}};
  for (int b = 0; b < count; ++b) (group[b] < 0 ? result.trunk : result.groups[group[b]]).push_back(b);
  return result;
}

std::vector<Slot> Layout::locate(std::span<const Segment> segments, const Indices& index, std::size_t entries,
                                 Watch& watch) const {
  std::vector<Slot> slots, slot_of_row(order());
  resize_large(slots, entries);
  int mapped_end = 0, mapped_first = 0;  // slot_of_row describes the first of these columns
  for (const auto [column, begin, end, output] : segments) {
    if (column >= mapped_end && block_of[column] < 0) {
      mapped_end = (mapped_first = column) + 1;
      slot_of_row[column] = column;
      for (int p = thin.start[column]; p < thin.start[column + 1]; ++p)
        slot_of_row[thin.index[p]] = thin.columns() + p;
    } else if (column >= mapped_end) {
      const Block& block = blocks[block_of[column]];
      mapped_end = (mapped_first = block.first) + block.width;
      for (int i = 0; i < block.height; ++i)
        slot_of_row[rows[block.rows + i]] = block.values + row_offset(block.width, i);
    }
    const Slot shift = kTile * (column - mapped_first);
    Slot* out = slots.data() + output;
    for (int p = begin; p < end; ++p) *out++ = slot_of_row[index[p]] + shift;
    watch.tick(end - begin);
  }
  return slots;
}

void Layout::for_triangle(const Indices& sorted, Watch& watch,
                          const std::function<void(std::span<const Slot>)>& visit) const {
  // Each call of locate() clears a vector of the factor's order, which a piece of at least that size repays.
  const std::size_t piece = std::max(order(), 1 << 16);
  for (int j = 0, count = length(sorted); j < count;) {
    std::vector<Segment> segments;
    std::size_t entries = 0;
    for (; j < count && entries < piece; entries += count - j++)
      segments.push_back({sorted[j], j, count, entries});
    visit(locate(segments, sorted, entries, watch));
  }
}

std::vector<Slot> Layout::locate_outer_products(const Pattern& columns, MemoryBudget& memory,
                                                Watch& watch) const {
  double slots = 0;
  for (int j = 0; j < columns.columns(); ++j) slots += 0.5 * columns.count(j) * (columns.count(j) + 1);
  memory.claim<Slot>(slots);
  Indices next(order() + 1, 0);
  for (const int i : columns.index) ++next[i + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<Segment> segments;
  resize_large(segments, columns.entries());
  std::size_t output = 0;
  for (int j = 0; j < columns.columns(); ++j) {
    for (int p = columns.start[j], end = columns.start[j + 1]; p < end; output += end - p++)
      segments[next[columns.index[p]]++] = {columns.index[p], p, end, output};
  }
  return locate(segments, columns.index, output, watch);
}

}  // namespace dikin
