#pragma once

#include "support/thread_pool.hpp"

namespace dikin {

// While an object of this kind lives, it runs the tasks of every pool of its thread, in place of the workers.
// A solve has none. The benchmarks use one to time the tasks one by one.
class PoolStandIn {
 public:
  PoolStandIn();
  virtual ~PoolStandIn();
  PoolStandIn(const PoolStandIn&) = delete;
  PoolStandIn& operator=(const PoolStandIn&) = delete;

  // This thread's, or null.
  static PoolStandIn* current();

  virtual void run(int count, const ThreadPool::Task& task) = 0;

  // What a running task does with `Milestones`.
  virtual void advance(int milestone) = 0;
  virtual void wait(int milestone) = 0;

 private:
  PoolStandIn* outer_;
};

}  // namespace dikin
