// The linker's option --wrap sends this module's calls of malloc, new and their relatives to the functions at
// the end of this file. Every block of the pool comes from malloc, so other code may safely free one.
#include "bindings/block_pool.hpp"

#ifdef DIKIN_BLOCK_POOL

#include <malloc.h>
#include <pthread.h>

#include <array>
#include <atomic>
#include <cstdint>
#include <cstring>
#include <mutex>
#include <span>

#include "support/huge_pages.hpp"

namespace dikin::bindings {

void* real_malloc(std::size_t bytes) __asm__("__real_malloc");
void* real_calloc(std::size_t count, std::size_t bytes) __asm__("__real_calloc");
void* real_realloc(void* start, std::size_t bytes) __asm__("__real_realloc");
void real_free(void* start) __asm__("__real_free");
void* real_new(std::size_t bytes) __asm__("__real__Znwm");
void real_delete(void* start) __asm__("__real__ZdlPv");
void real_sized_delete(void* start, std::size_t bytes) __asm__("__real__ZdlPvm");

namespace {

// The bound on the pool, with the blocks that are in use. glibc itself reuses blocks below the smallest size.
constexpr std::size_t kPoolBytes = std::size_t{64} << 20, kSmallestPooled = std::size_t{128} << 10;
// glibc gives a request of this size a mapping of its own, whatever its thresholds: see mallopt(3).
constexpr std::size_t kAlwaysMapped = std::size_t{32} << 20;
// From this size on, a block holds at least one whole huge page. NumPy has the same rule.
constexpr std::size_t kWorthHugePages = std::size_t{4} << 20;

// A block with its own mapping follows a header of two words at the start of a page.
bool may_have_own_mapping(const void* start) {
  return reinterpret_cast<std::uintptr_t>(start) % 4096 == 2 * sizeof(std::size_t);
}

class BlockPool {
 public:
  void begin_solve() {
    ++solves_begun_;
    ++solves_running_;
  }
  void end_solve() { --solves_running_; }

  // Null if the pool does not serve this request.
  void* take(std::size_t bytes) {
    if (bytes < kSmallestPooled || bytes > kAlwaysMapped || solves_running_ == 0 || solves_begun_ < 2)
      return nullptr;
    const std::lock_guard lock(mutex);
    Block* best = nullptr;
    for (Block& block : blocks()) {
      const bool fits = !block.is_in_use && bytes <= block.bytes && block.bytes <= bytes + bytes / 2;
      if (fits && (best == nullptr || block.bytes < best->bytes)) best = &block;
    }
    if (best == nullptr) best = add_block(bytes);
    if (best == nullptr) return nullptr;
    best->is_in_use = true;
    best->last_solve = solves_begun_;
    return best->start;
  }

  // Returns whether the block is the pool's, and so must not be freed.
  bool take_back(void* start) {
    if (!may_have_own_mapping(start)) return false;
    const std::lock_guard lock(mutex);
    Block* block = in_use_at(start);
    if (block == nullptr) return false;
    if (malloc_usable_size(start) != block->bytes) {  // other code freed ours, and this is another
      remove(*block);
      return false;
    }
    block->is_in_use = false;
    return true;
  }

  void disown(void* start) {
    if (!may_have_own_mapping(start)) return;
    const std::lock_guard lock(mutex);
    if (Block* block = in_use_at(start)) remove(*block);
  }

  std::mutex mutex;

 private:
  struct Block {
    void* start;
    std::size_t bytes;
    std::uint64_t last_solve;
    bool is_in_use;
  };

  std::span<Block> blocks() { return {blocks_.data(), count_}; }

  Block* in_use_at(const void* start) {
    for (Block& block : blocks()) {
      if (block.start == start && block.is_in_use) return &block;
    }
    return nullptr;
  }

  void remove(Block& block) {
    total_bytes_ -= block.bytes;
    block = blocks_[--count_];
  }

  // Blocks that the present solve has used are kept, or a solve too large for the pool would reuse nothing.
  bool free_oldest() {
    Block* oldest = nullptr;
    for (Block& block : blocks()) {
      if (!block.is_in_use && (oldest == nullptr || block.last_solve < oldest->last_solve)) oldest = &block;
    }
    if (oldest == nullptr || oldest->last_solve == solves_begun_) return false;
    real_free(oldest->start);
    remove(*oldest);
    return true;
  }

  // A block that is kept in the heap would stop glibc from giving back the host's freed memory below it. So a
  // block starts out large enough for a mapping of its own, and keeps that when it shrinks.
  Block* add_block(std::size_t bytes) {
    while (total_bytes_ + bytes > kPoolBytes) {
      if (!free_oldest()) return nullptr;
    }
    void* large = real_malloc(kAlwaysMapped);
    void* start = may_have_own_mapping(large) ? real_realloc(large, bytes) : nullptr;
    if (start == nullptr) {
      real_free(large);
      return nullptr;
    }
    prefer_huge_pages(start, bytes);
    blocks_[count_] = {start, malloc_usable_size(start), 0, false};
    total_bytes_ += blocks_[count_].bytes;
    return &blocks_[count_++];
  }

  std::array<Block, kPoolBytes / kSmallestPooled> blocks_{};
  std::size_t count_ = 0, total_bytes_ = 0;
  std::atomic<std::uint64_t> solves_begun_ = 0;
  std::atomic<int> solves_running_ = 0;
};

// It has no destructor to run, since a daemon thread may still be solving at exit.
constinit BlockPool block_pool;

// The core writes nearly all of each large array, and reads many of them at random.
void* with_huge_pages(void* start, std::size_t bytes) {
  if (start != nullptr && bytes >= kWorthHugePages) prefer_huge_pages(start, bytes);
  return start;
}

}  // namespace

PooledBlocks::PooledBlocks() {
  // A forked child must not inherit the mutex as another thread holds it.
  constexpr auto lock = [] { block_pool.mutex.lock(); };
  constexpr auto unlock = [] { block_pool.mutex.unlock(); };
  [[maybe_unused]] static const int registered = pthread_atfork(lock, unlock, unlock);
  block_pool.begin_solve();
}

PooledBlocks::~PooledBlocks() { block_pool.end_solve(); }

void* pooled_malloc(std::size_t bytes) __asm__("__wrap_malloc");
void* pooled_calloc(std::size_t count, std::size_t bytes) __asm__("__wrap_calloc");
void* pooled_realloc(void* start, std::size_t bytes) __asm__("__wrap_realloc");
void pooled_free(void* start) __asm__("__wrap_free");
void* pooled_new(std::size_t bytes) __asm__("__wrap__Znwm");
void pooled_delete(void* start) __asm__("__wrap__ZdlPv");
void pooled_sized_delete(void* start, std::size_t bytes) __asm__("__wrap__ZdlPvm");

void* pooled_malloc(std::size_t bytes) {
  void* start = block_pool.take(bytes);
  return start != nullptr ? start : with_huge_pages(real_malloc(bytes), bytes);
}

void* pooled_calloc(std::size_t count, std::size_t bytes) {
  std::size_t total = 0;
  void* start = __builtin_mul_overflow(count, bytes, &total) ? nullptr : block_pool.take(total);
  return start != nullptr ? std::memset(start, 0, total) : with_huge_pages(real_calloc(count, bytes), total);
}

void* pooled_realloc(void* start, std::size_t bytes) {
  block_pool.disown(start);
  return real_realloc(start, bytes);
}

void pooled_free(void* start) {
  if (!block_pool.take_back(start)) real_free(start);
}

void* pooled_new(std::size_t bytes) {
  void* start = block_pool.take(bytes);
  return start != nullptr ? start : with_huge_pages(real_new(bytes), bytes);
}

void pooled_delete(void* start) {
  if (!block_pool.take_back(start)) real_delete(start);
}

void pooled_sized_delete(void* start, std::size_t bytes) {
  if (!block_pool.take_back(start)) real_sized_delete(start, bytes);
}

}  // namespace dikin::bindings

#endif
