#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>

#include "dikin/status.hpp"
#include "model/program.hpp"

namespace dikin {

// One iterate of a method, in the user's variables.
struct Iterate {
  int number = 0;
  Point point;
  Vector direction;  // the change in x from the iterate before; zero at a start
  double objective = 0;
  Residuals residuals;
  double step = 0;  // the length of the step that led here
  double duality_gap = kNotANumber, potential = kNotANumber, barrier = kNotANumber;
  std::optional<Eigen::MatrixXd> axes;  // the ellipsoid method's ellipsoid is {x + axes·v : ‖v‖ ≤ 1}
};

// One piece of the work of a solve. The iterations of a stage that pivots are its pivots.
struct Stage {
  std::string name;
  std::int64_t iterations = 0;
  double seconds = 0;
};

// A proof that the rows conflict, but only a little.
struct SmallConflict {
  Vector farkas;
  double size;  // every point violates some row by at least this share of the row's scale
};

// The method that found the answer, or the point that crossover started from.
enum class Winner { interior, simplex, pdhg };

struct Solution {
  Status status = Status::stalled;
  Point point;
  Residuals residuals;
  // A ray, or a Farkas vector over the rows. The cones' part of that vector is in point.cone_duals.
  std::optional<Vector> certificate;
  std::optional<SmallConflict> conflict;  // unless the status is infeasible, it was forgiven
  std::optional<Basis> basis;
  std::optional<double> bound;  // the best objective that the duals prove possible
  // A Farkas vector on the boundary of a cone shows only that no feasible point lies within this radius.
  std::optional<double> radius;
  int iterations = 0;
  std::int64_t pivots = 0;  // of the simplex method and of crossover
  std::vector<Stage> stages;
  std::string warning;  // for the user, if the answer needs one
  Winner winner = Winner::interior;
  double work = 0;  // an estimate from counts, in about nanoseconds
};

}  // namespace dikin
