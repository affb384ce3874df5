#pragma once

#include "methods/method.hpp"
#include "methods/primal_dual/active_set.hpp"
#include "methods/primal_dual/optimality.hpp"

namespace dikin::mehrotra {

// Guesses the active bounds from the best iterate of a run, and solves for the optimum that meets them
// exactly.
class Polisher {
 public:
  Polisher(const BoundedForm& form, KktSystem& equations, Context& context)
      : form_(form), equations_(equations), context_(context) {}

  // Takes each iterate, with the direction that led to it.
  void note(const Variables& now, const Direction& step, const Optimality& at);

  // Whether some iterate was near enough to the optimum for a guess.
  bool has_guess() const { return !guess_.held.empty(); }

  // As Method::polish. It leaves the equations with another factor.
  bool polish(const Method::Acceptance& accepts, bool is_rescue);

 private:
  const BoundedForm& form_;
  KktSystem& equations_;
  Context& context_;
  ActivePoint guess_;
  double least_error_ = kInfinity;
  bool has_huge_duals_ = false;
};

}  // namespace dikin::mehrotra
