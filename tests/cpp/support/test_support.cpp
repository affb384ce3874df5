#include <doctest/doctest.h>

#include <atomic>
#include <thread>

#include "bench/rehearsal.hpp"
#include "samples.hpp"
#include "support/context.hpp"
#include "support/milestones.hpp"
#include "support/waiter.hpp"

namespace dikin::samples {

TEST_CASE("a pool runs each task once, and never gives one thread number to two tasks at a time") {
  for (const int threads : {1, 2, 5}) {
    ThreadPool pool(threads);
    std::vector<std::atomic<int>> users(threads);
    std::atomic<int> clashes = 0;
    for (const int count : {0, 1, 2, 3, 500, 7}) {
      Indices calls(count, 0);
      pool.run(count, [&](int task, int thread) {
        clashes += users.at(thread)++;
        ++calls.at(task);
        --users.at(thread);
      });
      CHECK(calls == Indices(count, 1));
    }
    CHECK(clashes == 0);
  }
}

TEST_CASE("a pool's tasks run at the same time, and the caller is thread 0") {
  ThreadPool pool(3);
  const Watch watch;
  std::atomic<int> arrived = 0;
  std::vector<std::thread::id> ids(3);
  pool.run(3, [&](int, int thread) {
    ids.at(thread) = std::this_thread::get_id();
    for (++arrived; arrived < 3 && watch.seconds() < 60;) std::this_thread::yield();
  });
  CHECK(std::ranges::count(ids, std::thread::id()) == 0);
  CHECK((ids[0] == std::this_thread::get_id()));
}

TEST_CASE("a task's exception reaches the caller, and leaves the pool usable") {
  ThreadPool pool(3);
  const auto fail_once = [](int task, int) {
    if (task == 20) throw OutOfTime();
  };
  CHECK_THROWS_AS(pool.run(50, fail_once), OutOfTime);
  std::atomic<int> sum = 0;
  pool.run(10, [&](int task, int) { sum += task; });
  CHECK(sum == 45);
}

TEST_CASE("a pool wakes its sleeping workers, and they wake a sleeping caller") {
  const auto nap = [] { std::this_thread::sleep_for(std::chrono::milliseconds(2)); };
  ThreadPool pool(4);
  const Watch watch;
  for (const int count : {2, 4, 3, 2, 4}) {
    std::atomic<int> arrived = 0, met = 0;
    pool.run(count, [&](int, int thread) {
      for (++arrived; arrived < count && watch.seconds() < 60;) std::this_thread::yield();
      if (thread != 0) nap();
      met += arrived == count;
    });
    CHECK(met == count);
    nap();
  }
}

TEST_CASE("threads that wait for milestones see what earlier tasks wrote, and an exception frees them") {
  constexpr int kTasks = 40;
  ThreadPool pool(4);
  Milestones milestones;
  for (int pair = 0; pair < kTasks / 2; ++pair) milestones.add(2);
  for (const int failing : {-1, 11, -1}) {
    Indices value(kTasks, 1);
    const auto add_last_pair = [&](int task, int thread) {
      if (task == failing) throw OutOfTime();
      if (const int pair = task / 2 - 1; pair >= 0) {
        milestones.wait(pair, thread);
        value[task] = value[2 * pair] + value[2 * pair + 1];
      }
      milestones.advance(task / 2);
    };
    if (failing >= 0) {
      CHECK_THROWS_AS(milestones.run(pool, kTasks, add_last_pair), OutOfTime);
    } else {
      milestones.run(pool, kTasks, add_last_pair);
      CHECK(value.back() == 1 << (kTasks / 2 - 1));
    }
  }
}

TEST_CASE("a rehearsal overlaps the tasks that may overlap, and no others") {
  for (const bool is_chain : {false, true}) {
    ThreadPool pool(2);
    Milestones milestones;
    for (int task = 0; task < 4; ++task) milestones.add(1);
    double seconds = 0;
    Rehearsal rehearsal(2, [&] { return seconds; });
    seconds += 10;
    milestones.run(pool, 4, [&](int task, int thread) {
      if (is_chain && task > 0) milestones.wait(task - 1, thread);
      seconds += 1;
      milestones.advance(task);
    });
    const Rehearsal::Report report = rehearsal.report();
    CHECK(report.work == 14);
    CHECK(report.serial == 10);
    CHECK(std::round(report.predicted) == (is_chain ? 14 : 12));
    CHECK(std::round(report.critical_path) == (is_chain ? 14 : 11));
  }
}

TEST_CASE("a thread spins through a short gap, and through a longer one only after work") {
  using std::chrono::microseconds;
  const auto allows = [](const SpinBudget& budget, int micro) {
    return budget.allowance() == microseconds(micro);
  };
  SpinBudget budget;
  CHECK(allows(budget, 50));
  budget.earn(microseconds(400));
  CHECK(allows(budget, 150));
  budget.spend(microseconds(20));
  CHECK(allows(budget, 150));
  budget.spend(microseconds(120));
  CHECK(allows(budget, 80));
  budget.earn(std::chrono::seconds(1));
  CHECK(allows(budget, 500));
  budget.spend(std::chrono::seconds(1));
  CHECK(allows(budget, 50));
}

TEST_CASE("a watch throws past its limit, and passes on what its poll throws") {
  CHECK_NOTHROW(Watch().check());
  CHECK_THROWS_AS(Watch(0).check(), OutOfTime);
  CHECK_THROWS_AS(Watch(0).tick(1'000'000), OutOfTime);
  Watch polled(60, [] { throw std::runtime_error("stop"); });
  const auto wait = [&] {
    while (true) polled.check();
  };
  CHECK_THROWS_WITH(wait(), "stop");
}

TEST_CASE("a sparse matrix multiplies, transposes and selects") {
  const SparseMatrix A = sparse(Matrix{{1, 0, 2}, {3, 0, 0}});
  CHECK(largest(A.times(Vector{{1, 10, 100}}) - Vector{{201, 3}}) == 0);
  CHECK(largest(A.transpose_times(Vector{{1, 10}}) - Vector{{31, 0, 2}}) == 0);
  CHECK(largest(A.transposed().times(Vector{{1, 10}}) - Vector{{31, 0, 2}}) == 0);
  CHECK(largest(A.select({2, 0}).times(Vector{{1, 10}}) - Vector{{12, 30}}) == 0);
}

}  // namespace dikin::samples
