#pragma once

#include <memory>

#include "kkt/direct/analysis.hpp"
#include "model/editable_program.hpp"
#include "pipeline/solve.hpp"

namespace dikin {

// An LP that is changed and solved again. The scaled matrix, the basis, its factors and the pricing weights
// stay from one solve to the next. With a Q, the analysis of the pattern does.
class Resolver {
 public:
  explicit Resolver(Program program) : model(std::move(program)) {}

  // Starts from the last basis if the route allows that, and the settings bring none of their own.
  Solution solve(const MethodFactory& method, const Settings& settings, Context& context);

  // The basis that the next solve would start from. Setting it fails unless it has the model's shape.
  std::optional<Basis> basis(Watch& watch);
  void set_basis(const Basis& basis, Watch& watch);

  EditableProgram model;
  double cold_work = 0;  // of the last solve from nothing

 private:
  void follow_changes(Watch& watch);

  AnalysisMemo analysis_memo_;
  double convex_sense_ = 0;  // that Q is known to be convex for. No edit makes it less so
  Scaling scaling_;
  std::unique_ptr<simplex::BasicSolution> state_;
  int lines_when_scaled_ = 0, lines_added_ = 0;
};

}  // namespace dikin
