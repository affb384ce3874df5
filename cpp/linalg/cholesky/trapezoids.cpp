#include "linalg/cholesky/trapezoids.hpp"

#include <algorithm>
#include <numeric>

namespace dikin {
namespace {

// The slots that repay a thread, and the mean number from which columns count as long.
constexpr std::size_t kSlotsWorthAThread = 20'000, kFewestSharedSlots = 100'000, kSlotsOfLong = 20;

}  // namespace

int parts_worth_sharing(std::size_t columns, std::size_t slots, const ThreadPool& pool) {
  if (slots < kFewestSharedSlots) return 1;  // before the pool has to count the cores
  const auto parts = static_cast<int>(std::min<std::size_t>(pool.size(), slots / kSlotsWorthAThread));
  // Trapezoids take up to twice the work of whole columns, unless the columns are long.
  return parts > 2 || slots > kSlotsOfLong * columns ? parts : 1;
}

std::vector<std::vector<Trapezoid>> cut_trapezoids(const Pattern& columns, int first_target, int parts,
                                                   MemoryBudget& memory) {
  // Starting a trapezoid costs about as much as so many slots.
  constexpr int kPerTrapezoid = 4;
  memory.claim<Trapezoid>(std::min<double>(columns.entries(), 1.0 * parts * columns.columns()));
  std::vector<std::size_t> work(columns.rows, 0);
  for (int k = 0; k < columns.columns(); ++k) {
    for (int p = columns.start[k]; p < columns.start[k + 1]; ++p)
      work[columns.index[p]] += kPerTrapezoid + columns.start[k + 1] - p;
  }
  const std::size_t total = std::accumulate(work.begin() + first_target, work.end(), std::size_t{1});
  Indices owner(columns.rows, -1);
  std::size_t before = 0;
  for (int i = first_target; i < columns.rows; before += work[i++])
    owner[i] = static_cast<int>(before * parts / total);

  std::vector<std::vector<Trapezoid>> result(parts);
  std::size_t slot = 0;
  for (int k = 0; k < columns.columns(); ++k) {
    const std::span<const int> rows = columns.column(k);
    const auto count = static_cast<std::uint8_t>(rows.size());
    for (std::uint8_t begin = 0, end = 0; begin < count; begin = end) {
      const std::size_t first = slot;
      const int part = owner[rows[begin]];
      while (end < count && owner[rows[end]] == part) slot += count - end++;
      if (part >= 0) result[part].push_back({k, columns.start[k], count, begin, end, first});
    }
  }
  return result;
}

}  // namespace dikin
