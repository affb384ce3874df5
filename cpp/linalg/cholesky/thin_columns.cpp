#include "linalg/cholesky/thin_columns.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/cholesky/outer_product.hpp"
#include "linalg/dense/vectorised.hpp"

namespace dikin {

ThinColumns::ThinColumns(const Layout& layout, Factor factor, MemoryBudget& memory, Context& context)
    : layout_(layout),
      factor_(factor),
      pool_(context.pool),
      slots_(layout.locate_outer_products(layout.thin, memory, context.watch)) {
  const int parts = parts_worth_sharing(layout.thin.columns(), slots_.size(), pool_);
  if (parts == 1 || layout.thin_groups.size() == 1) return;
  parts_ = cut_trapezoids(layout.thin, layout.thin.columns(), parts, memory);
  least_pivot_.resize(layout.thin_groups.size());
  std::size_t slot = 0;
  for (const std::vector<Run>& runs : layout.thin_groups) {
    first_slot_.push_back(slot);
    for (const auto [begin, end, count] : runs)
      slot += static_cast<std::size_t>(end - begin) * (count * (count + 1) / 2);
  }
}

double ThinColumns::eliminate(PivotRule rule) {
  const bool is_definite = layout_.positive == layout_.order();
  if (parts_.empty()) {
    double least = 0;
    const Slot* slot = slots_.data();
    for (int g = 0; g < length(layout_.thin_groups); ++g)
      least = std::min(least, vectorised([&] {
                         return is_definite ? eliminate_group<true, true>(g, rule, slot)
                                            : eliminate_group<false, true>(g, rule, slot);
                       }));
    return least;
  }
  pool_.run(length(least_pivot_), [&](int g, int) {
    const Slot* slot = slots_.data() + first_slot_[g];
    least_pivot_[g] = vectorised([&] {
      return is_definite ? eliminate_group<true, false>(g, rule, slot)
                         : eliminate_group<false, false>(g, rule, slot);
    });
  });
  pool_.run(length(parts_), [this](int part, int) { vectorised([&] { update_panels(part); }); });
  return std::ranges::min(least_pivot_);
}

// A column's diagonal slot is left with the weight of its outer product.
template <bool IsDefinite, bool UpdatesPanels>
double ThinColumns::eliminate_group(int group, PivotRule rule, const Slot*& next_slot) const {
  const Pattern& thin = layout_.thin;
  double *const values = factor_.values, *const reference = factor_.reference;
  const Slot* slot = next_slot;
  double least = 0;
  for (const Run& run : layout_.thin_groups[group]) {
    double* column = values + thin.columns() + thin.start[run.begin];
    const int* row = thin.index.data() + thin.start[run.begin];
    const auto eliminate_run = [&](auto count) {
      for (int k = run.begin; k < run.end; ++k, column += count, row += count) {
        const double sign = IsDefinite || layout_.node[k] < layout_.positive ? 1 : -1;
        const double pivot = sign * values[k] + rule.shift * reference[k];
        const double reciprocal = factor_.reciprocal[k] = pivot > rule.tiny * reference[k] ? sign / pivot : 0;
        if (pivot < 0) least = std::min(least, pivot / reference[k]);
        const double weight = values[k] = -sign * pivot;
        for (int i = 0; i < count; ++i) column[i] *= reciprocal;
        int updated = count;
        if constexpr (UpdatesPanels) {
          slot = add_outer_product(column, count, weight, slot, values);
        } else {
          for (updated = 0; updated < count && row[updated] < thin.columns();) ++updated;
          add_trapezoid(column, count, 0, updated, weight, slot, values);
          slot += count * (count + 1) / 2;
        }
        for (int j = 0; !IsDefinite && j < updated; ++j)
          reference[row[j]] += std::abs(column[j] * (column[j] * weight));
      }
    };
    if constexpr (UpdatesPanels) {
      with_count<8>(run.count, eliminate_run);
    } else {
      eliminate_run(run.count);
    }
  }
  next_slot = slot;
  return least;
}

void ThinColumns::update_panels(int part) const {
  const double* entries = factor_.values + layout_.thin.columns();
  const bool is_definite = layout_.positive == layout_.order();
  for (const Trapezoid& piece : parts_[part]) {
    const double weight = factor_.values[piece.column];
    add_trapezoid(piece, entries, slots_.data(), weight, factor_.values);
    for (int p = piece.entries + piece.begin; !is_definite && p < piece.entries + piece.end; ++p)
      factor_.reference[layout_.thin.index[p]] += std::abs(entries[p] * (entries[p] * weight));
  }
}

}  // namespace dikin
