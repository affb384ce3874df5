#pragma once

#include <atomic>

#include "support/types.hpp"

namespace dikin {

// An ordering is given up once it has read so many entries of lists, or its factor needs so many
// multiplications. Another thread may lower the limits while it runs.
class OrderingBudget {
 public:
  void limit(double reads, double multiplications) {
    most_reads_ = reads;
    most_multiplications_ = multiplications;
  }

  void read(double entries) { reads_ += entries; }
  void add_column(double below) { multiplications_ += below * below / 2; }

  double reads() const { return reads_; }
  bool is_spent() const { return reads_ > most_reads_ || multiplications_ > most_multiplications_; }

 private:
  double reads_ = 0, multiplications_ = 0;
  std::atomic<double> most_reads_ = kInfinity, most_multiplications_ = kInfinity;
};

}  // namespace dikin
