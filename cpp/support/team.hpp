#pragma once

#include "support/thread_pool.hpp"
#include "support/watch.hpp"

namespace dikin {

// A pool and a watch, for tasks that are too long to go without a look at the clock.
struct Team {
  using Task = std::function<void(int task, Team& alone)>;

  // As the pool's run(). Only the calling thread may use the watch, so each task gets a team of one thread,
  // whose watch stops it soon after this watch or another task has thrown. A single task gets this team.
  void run(int count, const Task& task);

  ThreadPool& pool;
  Watch& watch;
  int thread = 0;  // the number of this team's thread in the pool that it came from
};

}  // namespace dikin
