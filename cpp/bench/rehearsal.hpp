#pragma once

#include "support/pool_stand_in.hpp"
#include "support/types.hpp"

namespace dikin {

// Predicts the gain from more cores than the machine has. While it lives, the pools of this thread run their
// tasks one by one, and each task's processor time is booked to the imagined core that would be free first.
// Shared caches and the speed of memory are left out, so the gain is an upper bound.
class Rehearsal final : public PoolStandIn {
 public:
  // In seconds.
  struct Report {
    double work;           // on one core
    double serial;         // the part of it outside all tasks
    double predicted;      // on the given cores
    double critical_path;  // with a core for every task
  };

  static double processor_seconds();

  explicit Rehearsal(int cores, std::function<double()> clock = processor_seconds);

  void run(int count, const ThreadPool::Task& task) override;
  void advance(int milestone) override;
  void wait(int milestone) override;

  Report report();

 private:
  using Time = Eigen::Array2d;  // on the given cores, and on any number

  void read_clock();

  int cores_;
  std::function<double()> clock_;
  double last_reading_, work_ = 0, in_tasks_ = 0;
  Time now_ = Time::Zero();
  std::vector<Time> reached_;
};

}  // namespace dikin
