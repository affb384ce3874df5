#include "support/team.hpp"

namespace dikin {

void Team::run(int count, const Task& task) {
  if (count == 1) return task(0, *this);
  std::exception_ptr failure;
  std::atomic<bool> has_failed = false;
  const auto keeping_first_failure = [&](const auto& work) {
    try {
      if (!has_failed) work();
    } catch (...) {
      if (!has_failed.exchange(true)) failure = std::current_exception();
    }
  };
  const auto perform = [&](int k, int worker) {
    ThreadPool no_workers;
    Watch follower;
    follower.stop_when(&has_failed);
    Team alone{no_workers, worker == 0 ? watch : follower, thread + worker};
    keeping_first_failure([&] { task(k, alone); });
  };
  pool.run(count, perform, [&] { keeping_first_failure([&] { watch.check(); }); });
  if (failure) std::rethrow_exception(failure);
}

}  // namespace dikin
