// The choice of the system that gets factored, and of its order.
#pragma once

#include "kkt/direct/partition.hpp"
#include "linalg/ordering/elimination_tree.hpp"
#include "support/estimate.hpp"

namespace dikin {

struct Analysis {
  Partition partition;
  Pattern graph;  // has the same factor as the reduced system, in the tree's order
  EliminationTree tree;
  double assembly_cost;  // in cycles, like the next two

  double factor_cost() const;
  double solve_cost() const;
};

// Throws OutOfMemory if the factor would not fit.
Analysis analyse(const Lines& lines, Context& context, const Forecast& forecast);

// Keeps the last analysis. It depends on the patterns alone, so using it again changes no answer.
class AnalysisMemo {
 public:
  std::shared_ptr<const Analysis> analyse(const Lines& lines, Context& context, const Forecast& forecast);

 private:
  Pattern A_, H_;
  std::shared_ptr<const Analysis> analysis_;
};

}  // namespace dikin
