// The loop of every iterative refinement: generalised conjugate residuals (Eisenstat, Elman and Schultz
// 1983), with a factor as the preconditioner. Plain refinement would stall wherever a pivot was replaced.
#pragma once

#include <span>

#include "kkt/system.hpp"
#include "support/watch.hpp"

namespace dikin {

class ConjugateResiduals {
 public:
  // A change in x and y, and what it does to the system's left side.
  struct Correction {
    Vector x, y;
    Sides<Vector> image;
    double square = 0;  // of the image
  };

  // The steps add to x and y, and keep the residual up to date. A caller supplies what differs:
  //
  //   precondition(correction)  sets x, y and the image from the residual;
  //   dot(a, b)                 says how the two blocks of equations are weighed;
  //   is_done()                 is asked after each step;
  //   least_new                 is the share of an image's square that must be orthogonal to the earlier
  //   ones.
  template <class Precondition, class Dot, class IsDone>
  void run(const Precondition& precondition, const Dot& dot, const IsDone& is_done, double least_new,
           Sides<Vector>& residual, Vector& x, Vector& y, Watch& watch) {
    for (int k = 0; k < kMostCorrections; ++k) {
      watch.check();
      if (k == length(corrections_)) corrections_.emplace_back();
      Correction& next = corrections_[k];
      precondition(next);
      const double whole = dot(next.image, next.image);
      for (const Correction& earlier : std::span(corrections_).first(k)) {
        const double weight = -dot(next.image, earlier.image) / earlier.square;
        next.x += weight * earlier.x;
        next.y += weight * earlier.y;
        add(weight, earlier.image, next.image);
      }
      next.square = k == 0 ? whole : dot(next.image, next.image);
      if (!(next.square > least_new * whole && next.square < kInfinity)) return;
      const double step = dot(residual, next.image) / next.square;
      x += step * next.x;
      y += step * next.y;
      add(-step, next.image, residual);
      if (is_done()) return;
    }
  }

 private:
  // Each nearly dependent row or column costs a step.
  static constexpr int kMostCorrections = 12;

  static void add(double weight, const Sides<Vector>& from, Sides<Vector>& to) {
    to.primal += weight * from.primal;
    to.dual += weight * from.dual;
  }

  std::vector<Correction> corrections_;
};

}  // namespace dikin
