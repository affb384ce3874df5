#pragma once

#include "model/solution.hpp"
#include "support/watch.hpp"

namespace dikin {

// Bounds of columns and of rows that cannot hold together.
struct Conflict {
  struct Member {
    int index;
    Place side;  // lower or upper
  };
  std::vector<Member> columns, rows;
  Vector certificate;        // a Farkas vector that is proved with these bounds alone
  bool irreducible = false;  // without any one member, the others can hold

  int size() const { return length(columns) + length(rows); }
};

// Reduces the bounds that `farkas` prices to an irreducible set. If time runs out, it returns the best set
// that is proved, and nothing if there is none. `farkas` may be zero, at the price of a cold start.
std::optional<Conflict> find_conflict(const Program& lp, const Vector& farkas, Watch& watch);

}  // namespace dikin
