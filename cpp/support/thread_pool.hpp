#pragma once

#include <atomic>
#include <functional>
#include <memory>

namespace dikin {

// The threads of one solve. They start at the first run() and end with the pool, so small problems never
// wake them, concurrent solves share nothing, and no thread is left over to be lost in a fork.
class ThreadPool {
 public:
  using Task = std::function<void(int task, int thread)>;

  // As many threads as the process has cores. They are counted at first need, since that reads files.
  static constexpr int kAllCores = 0;

  explicit ThreadPool(int threads = 1);
  ~ThreadPool();

  int size() const;

  // Keeps so many workers idle, while the solve has threads of its own at work. Any thread may call this.
  void lend(int threads) { lent_ = threads; }

  // Calls task(0, ·) to task(count - 1, ·), starting them in order. The caller is thread 0. If a task throws,
  // those not yet started are skipped, and the exception is rethrown here.
  void run(int count, const Task& task);

  // The same, but while the caller waits for the last tasks it calls `meanwhile` every few milliseconds.
  // That function must not throw.
  void run(int count, const Task& task, const std::function<void()>& meanwhile);

 private:
  class Workers;
  mutable int size_;
  std::atomic<int> lent_ = 0;
  std::unique_ptr<Workers> workers_;
};

}  // namespace dikin
