#include "support/heap.hpp"

#include <algorithm>
#include <atomic>
#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace dikin {

#ifdef __GLIBC__

// This sets no option. Unless the program has fixed its thresholds, glibc keeps twice the largest block that
// was ever freed: see M_MMAP_THRESHOLD in mallopt(3).
void expect_solve_of(std::size_t bytes) {
  constexpr std::size_t kLargestAdaptedTo = std::size_t{31} << 20;
  static std::atomic<std::size_t> largest_seen = 0, largest_freed = 0;
  const std::size_t wanted = std::min(bytes / 2, kLargestAdaptedTo), seen = largest_seen;
  if (wanted > seen) largest_seen = wanted;
  const std::size_t block = std::min(wanted, seen);
  if (block <= largest_freed) return;
  largest_freed = block;
  void* volatile untouched = std::malloc(block);
  std::free(untouched);
}

void release_free_pages() { malloc_trim(0); }

#else

void expect_solve_of(std::size_t /*bytes*/) {}
void release_free_pages() {}

#endif

}  // namespace dikin
