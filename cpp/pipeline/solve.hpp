// The pipeline: presolve, scale, run the method, undo, verify. If that ends without a proved verdict, the
// same method runs again: on auxiliary LPs whose optima are certificates, and in its further attempts. Where
// the route allows it, the simplex method goes first, or takes over at the end.
#pragma once

#include "methods/method.hpp"
#include "model/settings.hpp"
#include "simplex/basic_solution.hpp"

namespace dikin {

// A basic solution of the LP to start from, and the work after which a start from nothing is the better bet.
struct WarmStart {
  simplex::BasicSolution* state = nullptr;
  double most_work = kInfinity;
  AnalysisMemo* analysis_memo = nullptr;
  bool is_known_convex = false;
};

// With a Q, the method must handle it, and works alone. Throws std::invalid_argument if the settings ask for
// pivots then, and NotConvex if Q is not convex.
Solution solve(const Program& program, const MethodFactory& method, const Settings& settings,
               Context& context, WarmStart warm = {});

// Crossover alone, from a point near the optimum. The solution has a basis if it succeeds.
Solution move_to_vertex(const Program& program, const Point& point, double tol, Context& context);

}  // namespace dikin
