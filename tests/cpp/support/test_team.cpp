#include <doctest/doctest.h>

#include <stdexcept>
#include <thread>

#include "support/team.hpp"

namespace dikin::samples {
namespace {

[[noreturn]] void work_until_stopped(Watch& watch) {
  for (;; std::this_thread::yield()) watch.check();
}

}  // namespace

TEST_CASE("the caller's poll stops another thread's task after the caller's own has ended") {
  ThreadPool pool(2);
  const std::thread::id caller = std::this_thread::get_id();
  std::atomic<bool> has_started = false, caller_has_ended = false;
  Watch watch(kInfinity, [&] {
    CHECK(std::this_thread::get_id() == caller);
    if (caller_has_ended) throw std::range_error("interrupted");
  });
  const auto task = [&](int k, Team& alone) {
    if (k == 1) {
      has_started = true;
      work_until_stopped(alone.watch);
    }
    while (!has_started) std::this_thread::yield();
    caller_has_ended = true;
  };
  CHECK_THROWS_AS((Team{pool, watch}.run(2, task)), std::range_error);
}

TEST_CASE("a task's failure stops the other workers, and is the one that is reported") {
  ThreadPool pool(3);
  Watch watch;
  std::atomic<bool> has_started = false;
  const auto task = [&](int k, Team& alone) {
    if (k == 1) {
      has_started = true;
      work_until_stopped(alone.watch);
    }
    while (!has_started) std::this_thread::yield();
    throw std::bad_alloc();
  };
  CHECK_THROWS_AS((Team{pool, watch}.run(2, task)), std::bad_alloc);
}

TEST_CASE("one task gets the whole team, and several get a thread each") {
  ThreadPool pool(3);
  Watch watch;
  for (const int count : {0, 1, 7}) {
    Indices sizes(count);
    Team{pool, watch}.run(count, [&](int k, Team& team) { sizes[k] = team.pool.size(); });
    CHECK(sizes == Indices(count, count == 1 ? 3 : 1));
  }
}

}  // namespace dikin::samples
