#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <type_traits>
#include <vector>

namespace dikin::presolve {

// Memory for many small objects that never move, and are all freed together.
class Arena {
 public:
  // Space for `count` objects, which is not initialised.
  template <class T>
  T* allocate(std::size_t count) {
    static_assert(std::is_trivially_destructible_v<T> && alignof(T) <= kAlignment);
    return static_cast<T*>(take(count * sizeof(T)));
  }

 private:
  static constexpr std::size_t kAlignment = alignof(double) > alignof(void*) ? alignof(double)
                                                                             : alignof(void*);

  struct Free {
    void operator()(void* block) const { ::operator delete(block); }
  };

  void* take(std::size_t bytes) {
    bytes = (bytes + kAlignment - 1) / kAlignment * kAlignment;
    if (bytes > capacity_) {
      block_size_ += block_size_ / 2;
      capacity_ = std::max(bytes, block_size_);
      std::unique_ptr<void, Free> block(::operator new(capacity_));
      next_ = static_cast<std::byte*>(block.get());
      blocks_.push_back(std::move(block));
    }
    capacity_ -= bytes;
    next_ += bytes;
    return next_ - bytes;
  }

  std::vector<std::unique_ptr<void, Free>> blocks_;
  std::byte* next_ = nullptr;
  std::size_t capacity_ = 0, block_size_ = 4096;
};

}  // namespace dikin::presolve
