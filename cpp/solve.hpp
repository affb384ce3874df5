// The pipeline: presolve, scale, run the method, undo, verify. If that ends without a proved verdict, the
// same method runs again: on auxiliary LPs whose optima are certificates, and with more caution.
#pragma once

#include "methods/method.hpp"

namespace dikin {

struct Settings {
  double tol = 1e-8;
  int max_iterations = 1000;  // over all attempts
  bool presolve = true;
  bool scale = true;
  bool vertex = false;
  // If set, it sees every iterate, each start included. Returning true stops the solve.
  std::function<bool(const Iterate&)> observer{};
};

Solution solve(const Lp& lp, const MethodFactory& method, const Settings& settings, Context& context);

}  // namespace dikin
