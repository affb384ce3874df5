#include "presolve/presolve.hpp"

#include "presolve/rules/aggregator.hpp"
#include "presolve/rules/dependent_equations.hpp"
#include "presolve/rules/dominated_column.hpp"
#include "presolve/rules/doubleton_equation.hpp"
#include "presolve/rules/duplicate_columns.hpp"
#include "presolve/rules/duplicate_rows.hpp"
#include "presolve/rules/forcing_row.hpp"
#include "presolve/rules/implied_row.hpp"
#include "presolve/rules/redundant_row.hpp"
#include "presolve/rules/slack_column.hpp"
#include "presolve/rules/sparsification.hpp"
#include "presolve/rules/tight_row.hpp"

namespace dikin::presolve {
namespace {

// A search is repeated once this share of the LP has gone since it last began.
constexpr double kWorthRepeating = 0.15;
// The entries that one substitution may add. They make A·Aᵀ denser, but the simplex method never forms that.
constexpr int kFillForInterior = 3, kFillForSimplex = 10;

void visit_row(Workspace& program, int i) {
  if (remove_redundant_row(program, i) || remove_forcing_row(program, i) ||
      remove_singleton_row(program, i) || remove_doubleton_equation(program, i))
    return;
  if (program.row(i).size() == 2) program.touch_columns(i);  // it may be a tight row now
}

bool visit_column(Workspace& program, int j) {
  if (program.is_curved(j)) return remove_fixed_column(program, j);
  return remove_fixed_column(program, j) || remove_dominated_column(program, j) ||
         remove_free_singleton(program, j) || remove_slack_column(program, j) || remove_tight_row(program, j);
}

void empty_queues(Workspace& program) {
  const auto may_visit = [&](Entries entries) {
    program.spend(length(entries) + 1);
    return !program.is_suspect();
  };
  while (!(program.row_queue.empty() && program.column_queue.empty()) && program.has_budget()) {
    program.row_queue.drain([&](int i) {
      if (may_visit(program.row(i))) visit_row(program, i);
    });
    program.column_queue.drain([&](int j) {
      if (may_visit(program.column(j))) visit_column(program, j);
    });
  }
}

void remove_duplicates(Workspace& program) {
  remove_duplicate_rows(program);
  remove_duplicate_columns(program);
  remove_merged_slacks(program);
}

// Runs a search of the whole LP, and then the rules that its changes set off.
template <class Search>
void run(Workspace& program, Search search) {
  if (program.is_suspect() || !program.has_budget()) return;
  search(program);
  empty_queues(program);
}

void search_in_turns(Workspace& program, int allowed_fill) {
  const auto is_due = [&](std::optional<int>& began) {
    const int left = program.row_count() + program.column_count() - program.removed;
    if (began && program.removed - *began <= kWorthRepeating * left) return false;
    began = program.removed;
    return true;
  };
  std::optional<int> duplicates, implications;
  while (is_due(duplicates)) {
    run(program, remove_duplicates);
    if (!is_due(implications)) return;
    run(program, [&](Workspace&) {
      const std::vector<ImpliedBounds> implied = implied_bounds(program);
      remove_implied_rows(program, implied);
      aggregate_columns(program, implied, allowed_fill);
    });
  }
}

}  // namespace

void apply_rules(Workspace& program, PresolveFor use) {
  empty_queues(program);
  search_in_turns(program, use == PresolveFor::simplex ? kFillForSimplex : kFillForInterior);
  run(program, remove_dependent_equations);
  if (use == PresolveFor::interior) run(program, sparsify);
  if (use == PresolveFor::simplex) run(program, remove_costly_slacks);
  // A row that has lost both its bounds must go even so: if it were nonbasic, no bound could take its place.
  if (program.is_suspect()) return;
  program.row_queue.drain([&](int i) {
    if (program.row_bounds(i).is_free()) program.remove_row(i);
  });
}

}  // namespace dikin::presolve
