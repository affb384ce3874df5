#include "support/milestones.hpp"

#include <exception>

namespace dikin {
namespace {

struct WaitAbandoned : std::exception {};

}  // namespace

int Milestones::add(int steps) {
  steps_.push_back(steps);
  return length(steps_) - 1;
}

void Milestones::run(ThreadPool& pool, int count, const ThreadPool::Task& task) {
  if (left_.size() != steps_.size()) left_ = std::vector<std::atomic<int>>(steps_.size());
  for (int k = 0; k < length(steps_); ++k) left_[k].store(steps_[k], std::memory_order_relaxed);
  waiters_.resize(pool.size());
  has_failed_ = false;
  stand_in_ = PoolStandIn::current();
  pool.run(count, [this, &task](int k, int thread) {
    try {
      task(k, thread);
    } catch (const WaitAbandoned&) {  // NOLINT(bugprone-empty-catch): the task that failed says why
    } catch (...) {
      has_failed_ = true;
      wake_all();
      throw;
    }
  });
}

void Milestones::advance(int milestone) {
  if (stand_in_ != nullptr) stand_in_->advance(milestone);
  if (--left_[milestone] == 0 && waiting_ > 0) wake_all();
}

void Milestones::wait_slowly(int milestone, int thread) {
  if (stand_in_ != nullptr) return stand_in_->wait(milestone);
  ++waiting_;
  waiters_[thread].wait(mutex_, reached_, [&] { return left_[milestone] == 0 || has_failed_; });
  --waiting_;
  if (left_[milestone] > 0) throw WaitAbandoned();
}

void Milestones::wake_all() {
  const std::lock_guard lock(mutex_);
  reached_.notify_all();
}

}  // namespace dikin
