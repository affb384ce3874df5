#include "bench/rehearsal.hpp"

#include <algorithm>
#include <ctime>

namespace dikin {
namespace {

// The seconds that a waiting core takes to see that it may go on.
constexpr double kHandOver = 1e-6;

}  // namespace

double Rehearsal::processor_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

Rehearsal::Rehearsal(int cores, std::function<double()> clock)
    : cores_(std::max(cores, 1)), clock_(std::move(clock)), last_reading_(clock_()) {}

void Rehearsal::read_clock() {
  const double before = std::exchange(last_reading_, clock_());
  work_ += last_reading_ - before;
  now_ += last_reading_ - before;
}

void Rehearsal::run(int count, const ThreadPool::Task& task) {
  read_clock();
  const Time start = now_ + kHandOver;
  const double work_before = work_;
  std::vector<double> free_from(std::min(cores_, count), start[0]);
  Time end = start;
  for (int k = 0; k < count; ++k) {
    double& core = *std::ranges::min_element(free_from);
    now_ = {core, start[1]};
    task(k, 0);
    read_clock();
    core = now_[0];
    end = end.max(now_);
  }
  now_ = end + kHandOver;
  in_tasks_ += work_ - work_before;
}

void Rehearsal::advance(int milestone) {
  read_clock();
  if (milestone >= length(reached_)) reached_.resize(milestone + 1, Time::Zero());
  reached_[milestone] = reached_[milestone].max(now_ + kHandOver);
}

void Rehearsal::wait(int milestone) {
  if ((reached_[milestone] <= now_).all()) return;  // the clock is slow to read
  read_clock();
  now_ = now_.max(reached_[milestone]);
}

Rehearsal::Report Rehearsal::report() {
  read_clock();
  return {work_, work_ - in_tasks_, now_[0], now_[1]};
}

}  // namespace dikin
