#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <exception>
#include <functional>
#include <utility>

#include "support/types.hpp"

namespace dikin {

struct OutOfTime : std::exception {
  const char* what() const noexcept override { return "the time limit has passed"; }
};

// Another thread has made this work needless.
struct Cancelled : std::exception {
  const char* what() const noexcept override { return "the work was cancelled"; }
};

// The clock of one solve. Every long loop calls check(), from the thread that started the solve.
class Watch {
 public:
  // `poll` is called now and then. It interrupts the work by throwing, and its exception reaches the caller.
  explicit Watch(double time_limit = kInfinity, std::function<void()> poll = {})
      : time_limit_(time_limit), poll_(std::move(poll)) {}

  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

  // Throws OutOfTime past the limit. It costs about as much as 50 multiplications.
  void check() {
    const double now = seconds();
    if (stop_ != nullptr && *stop_) throw Cancelled();
    if (now >= time_limit_) throw OutOfTime();
    if (poll_ && now >= next_poll_) {
      next_poll_ = now + kPollInterval;
      poll_();
    }
  }

  // Makes every later check throw, so that a solve ends as at its limit, with its best point.
  void expire() { time_limit_ = 0; }

  // Makes checks throw Cancelled for as long as this flag is set, which another thread may do.
  void stop_when(const std::atomic<bool>* flag) { stop_ = flag; }

  // For loops with short bodies: checks once for each so many units of work.
  void tick(std::int64_t work = 1) {
    work_ += work;
    if (work_ < kWorkBetweenChecks) return;
    work_ = 0;
    check();
  }

 private:
  using Clock = std::chrono::steady_clock;
  // A poll takes Python's lock, so it is rare; a tenth of a second still feels immediate.
  static constexpr double kPollInterval = 0.1;
  static constexpr std::int64_t kWorkBetweenChecks = 20'000;

  Clock::time_point start_ = Clock::now();
  double time_limit_;
  std::function<void()> poll_;
  const std::atomic<bool>* stop_ = nullptr;
  double next_poll_ = kPollInterval;
  std::int64_t work_ = 0;
};

}  // namespace dikin
