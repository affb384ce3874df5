#include "support/thread_start.hpp"

#include <exception>
#include <future>
#include <memory>
#include <system_error>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace dikin {
namespace {

// Memory that is held while the thread's stack is mapped, and then released for its first allocation. It
// bypasses the allocator, which might keep a freed block for the old thread.
#ifdef __linux__
constexpr std::size_t kReservedBytes = std::size_t{1} << 20;  // what glibc maps when a heap cannot grow

std::shared_ptr<void> reserve_memory() {
  void* block = mmap(nullptr, kReservedBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (block == MAP_FAILED) throw std::bad_alloc();
  return {block, [](void* start) { munmap(start, kReservedBytes); }};
}
#else
std::shared_ptr<void> reserve_memory() { return nullptr; }
#endif

}  // namespace

void prepare_to_throw() { [[maybe_unused]] const volatile int in_flight = std::uncaught_exceptions(); }

std::thread start_thread(std::function<void()> work) {
  try {
    std::promise<void> prepared;
    const std::future<void> is_prepared = prepared.get_future();
    std::thread thread(
        [reserve = reserve_memory(), prepared = std::move(prepared), work = std::move(work)]() mutable {
          reserve.reset();
          prepare_to_throw();
          prepared.set_value();
          work();
        });
    is_prepared.wait();  // or this thread could take the released memory first
    return thread;
  } catch (const std::bad_alloc&) {
    throw std::system_error(std::make_error_code(std::errc::not_enough_memory));
  }
}

}  // namespace dikin
