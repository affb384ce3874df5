#pragma once

#include "linalg/cholesky/trapezoids.hpp"

namespace dikin {

// The elimination of the factor's thin columns, which push their updates to slots found in advance. They are
// stored without square roots, as L·diag(L)⁻¹, which shortens every solve.
class ThinColumns {
 public:
  // The factor's storage, and for each of its columns the pivot's reference and its reciprocal.
  struct Factor {
    double *values, *reference, *reciprocal;
  };

  // The layout and the factor must outlive this.
  ThinColumns(const Layout& layout, Factor factor, MemoryBudget& memory, Context& context);

  // Returns the most negative ratio of a pivot to its reference, or 0.
  double eliminate(PivotRule rule);

 private:
  template <bool IsDefinite, bool UpdatesPanels>
  double eliminate_group(int group, PivotRule rule, const Slot*& slot) const;
  void update_panels(int part) const;

  const Layout& layout_;
  Factor factor_;
  ThreadPool& pool_;
  std::vector<Slot> slots_;
  // With threads, the groups first update only themselves. The updates of the panels follow, in parts.
  std::vector<std::size_t> first_slot_;
  std::vector<double> least_pivot_;
  std::vector<std::vector<Trapezoid>> parts_;
};

}  // namespace dikin
