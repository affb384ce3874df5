// Megiddo's pushes (1991). Each takes one value to where a basic solution has it, or ends in one pivot.
#pragma once

#include "vertex/tableau.hpp"

namespace dikin::vertex {

// Moves basic k's reduced cost along its row as far as the block, which then takes k's place in the basis.
// Returns false if the factors must be refreshed first.
inline bool push_dual(Tableau& tableau, int k, const Line& row, double direction, const Block& block) {
  if (block && !tableau.exchange(block.index, k, block.rate)) return false;
  tableau.dual.move(row, direction * block.step);
  tableau.dual[k].value += direction * block.step;
  if (block) {
    tableau.dual[block.index].value = 0;
    tableau.settle(k, tableau.primal[k].value);
  }
  return true;
}

// Moves nonbasic k to `target`, or into the basis if another variable reaches a bound on the way.
inline bool push_primal(Tableau& tableau, int k, const Line& column, double direction, const Block& block,
                        double target) {
  if (block && !tableau.exchange(k, block.index, -block.rate)) return false;
  tableau.primal.move(column, direction * block.step);
  if (block) {
    tableau.primal[k].value += direction * block.step;
    tableau.settle(block.index, tableau.primal[block.index].limit(direction * block.rate));
  } else {
    tableau.settle(k, target);
  }
  return true;
}

}  // namespace dikin::vertex
