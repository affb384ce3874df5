#pragma once

#include "linalg/dense/vectorised.hpp"
#include "methods/primal_dual/bounded_form.hpp"

namespace dikin::mehrotra {

// A run of variables: all of them, those with a lower bound, those with an upper one, and the free ones. In s
// and z the lower bounds have their variables' places, and the upper ones have `upper_pair`.
struct Piece {
  Span all, lower, upper, upper_pair, free;

  // The place in s and z of variable j's upper bound.
  Eigen::Index pair_of(Eigen::Index j) const { return j + (upper_pair.first() - upper.first()); }
};

// Cuts a form's variables into the pieces that every pass over them works on.
class VariablePieces {
 public:
  VariablePieces(const BoundedForm& form, ThreadPool& pool)
      : pool_(pool), variables_(length(form.c)), lowers_(length(form.lower)), uppers_(length(form.upper)) {}

  template <class Body>
  void each(const Body& body) const {
    in_wide_pieces(pool_, variables_, [&](Span all) { body(piece(all)); });
  }

  // The results are joined by +=.
  template <class Body>
  auto sum(const Body& body) const {
    return sum_wide_pieces(pool_, variables_, [&](Span all) { return body(piece(all)); });
  }

  // The same over s and z alone, where a piece is a Span.
  template <class Body>
  auto sum_pairs(const Body& body) const {
    return sum_wide_pieces(pool_, pairs(), body);
  }

  ThreadPool& pool() const { return pool_; }
  int variables() const { return variables_; }
  int pairs() const { return lowers_ + uppers_; }

 private:
  Piece piece(Span all) const {
    const int begin = static_cast<int>(all.first()), end = begin + static_cast<int>(all.size());
    const int first = std::min(begin, uppers_), last = std::min(end, uppers_);
    return {all, span(std::min(begin, lowers_), std::min(end, lowers_)), span(first, last),
            span(lowers_ + first, lowers_ + last), span(std::max(begin, lowers_), std::max(end, lowers_))};
  }

  ThreadPool& pool_;
  int variables_, lowers_, uppers_;
};

}  // namespace dikin::mehrotra
