#pragma once

#include <atomic>

#include "support/pool_stand_in.hpp"
#include "support/types.hpp"
#include "support/waiter.hpp"

namespace dikin {

// Lets a task wait for what earlier tasks of its run produce, so that no barrier holds up the other threads.
// The pool starts tasks in order, so the first unfinished one never waits, and the run cannot deadlock.
class Milestones {
 public:
  // Adds a milestone that is reached after so many calls of advance(), and returns its number.
  int add(int steps);

  // As the pool's run(), from a start with no milestone reached. A task that throws ends all waits.
  void run(ThreadPool& pool, int count, const ThreadPool::Task& task);

  void advance(int milestone);

  void wait(int milestone, int thread) {
    if (left_[milestone] > 0 || stand_in_ != nullptr) wait_slowly(milestone, thread);
  }

 private:
  void wait_slowly(int milestone, int thread);
  void wake_all();

  Indices steps_;
  std::vector<std::atomic<int>> left_;
  std::vector<Waiter> waiters_;
  std::atomic<int> waiting_ = 0;
  std::atomic<bool> has_failed_ = false;
  std::mutex mutex_;
  std::condition_variable reached_;
  PoolStandIn* stand_in_ = nullptr;
};

}  // namespace dikin
