// A run of PDHG before an expensive factor, in a job of its own.
//
// How many steps an LP needs cannot be told from its shape. So the run gets a budget that follows the
// predicted work of an interior iteration, and goes on past that only while it is on course to finish first.
// It pauses at the end of its budget, in case a later prediction is higher.
#pragma once

#include "methods/pdhg/pdhg.hpp"
#include "pipeline/driver.hpp"

namespace dikin {

class PdhgTrial final : Driver::Guide {
 public:
  // Whether an iteration takes as long as so many steps that PDHG has a chance.
  static bool has_a_chance(double iteration_work, const Pattern& A);

  // `on_progress` hears of the work so far, now and then. It may throw.
  PdhgTrial(Job& job, const PresolvedProblem& presolved, std::function<void(double work)> on_progress);

  // Goes on for as long as this prediction allows. Returns whether there is a verdict.
  bool wins_against(double iteration_work);
  // Frees its memory for the interior method.
  void give_up();
  bool is_on_course() const;
  bool has_won() const { return own_.verifier.verdict().has_value(); }
  double work() const { return step_work_ + own_.work; }

  // Gives the job the proofs of a win, or else the best point if a limit has ended the solve. Returns the
  // last iterate.
  LastIterate hand_over();
  // The steps, and the crossover if there was one.
  std::vector<Stage> stages() const;

 private:
  std::unique_ptr<Method> make(const MethodFactory& method, const Task& task) override;
  bool goes_on(const Method& method) override;
  void take_back(std::unique_ptr<Method> method) override { paused_ = std::move(method); }
  void try_crossover();
  bool is_within_budget() const;
  bool is_ready_for_crossover() const;

  Job& job_;
  const PresolvedProblem& presolved_;
  std::function<void(double)> on_progress_;
  const MethodFactory factory_ = restarted_pdhg();
  const Settings settings_;
  Job own_;
  std::unique_ptr<Method> paused_;
  const pdhg::Forecasting* method_ = nullptr;  // whether it runs or is paused
  LastIterate last_;
  double iteration_work_ = 0, step_work_ = 0, crossover_error_;
  bool is_paused_ = true;  // and not ended
};

}  // namespace dikin
