// The choice of the system that gets factored, and of its order.
#pragma once

#include <optional>

#include "kkt/direct/partition.hpp"
#include "linalg/ordering/elimination_tree.hpp"
#include "support/context.hpp"

namespace dikin {

struct Analysis {
  Partition partition;
  Pattern graph;  // has the same factor as the reduced system, in the tree's order
  EliminationTree tree;
  double assembly_cost;  // in cycles, like the next two

  double factor_cost() const;
  double solve_cost() const;
};

// Calls the context's `before_factoring`. Throws OutOfMemory if the factor would not fit.
Analysis analyse(const Lines& lines, Context& context);

// Keeps the last analysis. It depends on the patterns alone, so using it again changes no answer.
class AnalysisMemo {
 public:
  const Analysis& analyse(const Lines& lines, Context& context);

 private:
  Pattern A_, H_;
  std::optional<Analysis> analysis_;
};

}  // namespace dikin
