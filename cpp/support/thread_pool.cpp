#include "support/thread_pool.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace dikin {

class ThreadPool::Workers {
 public:
  explicit Workers(int count) {
    threads_.reserve(count);
    try {
      for (int thread = 1; thread <= count; ++thread)
        threads_.emplace_back([this, thread] { serve(thread); });
    } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): fewer threads do the same work
    }
  }

  ~Workers() {
    {
      const std::lock_guard lock(mutex_);
      closing_ = true;
    }
    wake_.notify_all();
    for (std::thread& thread : threads_) thread.join();
  }

  void run(int count, const Task& task) {
    task_ = &task;
    count_ = count;
    finished_ = 0;
    failed_ = false;
    {
      const std::lock_guard lock(mutex_);
      unclaimed_ = count;
    }
    wake_.notify_all();
    work(0);
    while (finished_ < count) std::this_thread::yield();
    if (failed_) std::rethrow_exception(error_);
  }

 private:
  // Waking a sleeping thread takes longer than most gaps between two runs, so a worker stays up this long.
  static constexpr std::chrono::microseconds kStayAwake{500};

  void serve(int thread) {
    while (!closing_) {
      const auto bedtime = std::chrono::steady_clock::now() + kStayAwake;
      while (idle() && std::chrono::steady_clock::now() < bedtime) std::this_thread::yield();
      if (idle()) {
        std::unique_lock lock(mutex_);
        wake_.wait(lock, [this] { return !idle(); });
      }
      work(thread);
    }
  }

  bool idle() const { return unclaimed_ == 0 && !closing_; }

  void work(int thread) {
    for (int left = unclaimed_; left > 0; left = unclaimed_) {
      if (!unclaimed_.compare_exchange_weak(left, left - 1)) continue;
      try {
        if (!failed_) (*task_)(count_ - left, thread);
      } catch (...) {
        if (!failed_.exchange(true)) error_ = std::current_exception();
      }
      ++finished_;
    }
  }

  std::vector<std::thread> threads_;
  std::mutex mutex_;
  std::condition_variable wake_;
  const Task* task_ = nullptr;
  int count_ = 0;
  std::atomic<int> unclaimed_ = 0, finished_ = 0;
  std::atomic<bool> closing_ = false, failed_ = false;
  std::exception_ptr error_;
};

ThreadPool::ThreadPool(int threads) : size_(std::max(threads, 1)) {}

ThreadPool::~ThreadPool() = default;

void ThreadPool::run(int count, const Task& task) {
  if (size_ == 1 || count <= 1) {
    for (int k = 0; k < count; ++k) task(k, 0);
    return;
  }
  if (!workers_) workers_ = std::make_unique<Workers>(size_ - 1);
  workers_->run(count, task);
}

}  // namespace dikin
