// Who does the work of a solve. An attempt takes three steps: it estimates the work of an interior iteration,
// chooses whether the simplex method runs alongside and whether PDHG goes first, and constructs the interior
// method, with conjugate gradients in place of a factor that is too large.
//
// Some LPs have an expensive factor but need few pivots or few steps of PDHG, and others have so little
// interior that the iterations crawl. So those two methods get budgets that follow the predicted work of an
// iteration, and the simplex method's grows while a long run takes short steps. All work is counted, not
// timed, so the choice is the same on every run and with any number of threads.
#pragma once

#include "pipeline/driver.hpp"
#include "pipeline/pdhg_trial.hpp"
#include "pipeline/simplex_trial.hpp"

namespace dikin {

// The method that the user named. A basis or a pivot rule names the simplex method.
enum class Named { nothing, primal_dual, classical, simplex, pdhg };

// `follows_iterates` says that the user gives a start, limits the iterations or looks at each one.
Route route_for(Named named, bool follows_iterates);

// One attempt at the optimum.
class Router final : Driver::Guide {
 public:
  Router(Job& job, const PresolvedProblem& presolved, const Attempt& attempt);

  // Returns the method's last iterate, or nothing if the simplex method won.
  std::optional<LastIterate> run(Driver& driver);

  bool has_trial() const { return trial_.has_value(); }

  // After a run without a verdict, lets a paused simplex run go on, for about this much work in all. Returns
  // false if there is none.
  bool resume_pivots(double work);

 private:
  std::unique_ptr<Method> make(const MethodFactory& method, const Task& task) override;
  bool goes_on(const Method& method) override;
  // Returns null if the factor does not fit, or would take longer than conjugate gradients.
  std::unique_ptr<Method> make_direct(const MethodFactory& method, const Task& task);
  void choose(double iteration_work);
  void try_pdhg(double iteration_work);
  std::optional<LastIterate> settle_pdhg();
  bool simplex_wins();
  void add_stages(std::vector<Stage> stages, double seconds_within, bool has_won);
  double iterations() const { return static_cast<double>(job_.iterations - earlier_iterations_); }

  Job& job_;
  const PresolvedProblem& presolved_;
  const Attempt& attempt_;
  const bool may_pivot_;
  const std::int64_t earlier_iterations_ = job_.iterations;
  double iteration_work_ = 0, pdhg_prediction_ = 0, budget_ = 1;
  // What an iteration by conjugate gradients counts as, if they may be used.
  double iterative_work_ = kInfinity;
  std::optional<OutOfMemory> does_not_fit_;
  std::optional<SimplexTrial> trial_;
  std::optional<PdhgTrial> pdhg_;
};

}  // namespace dikin
