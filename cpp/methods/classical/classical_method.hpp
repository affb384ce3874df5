#pragma once

#include <array>

#include "methods/classical/classical.hpp"
#include "proof/proof.hpp"

namespace dikin::classical {

// What these methods share: the map back, the signs of a certificate, and the test for progress.
class ClassicalMethod : public Method {
 public:
  void start() final;
  bool step() final;
  Point point() const final { return point_; }
  Residuals errors() const final { return errors_; }
  std::vector<Vector> farkas_guesses() const final;
  std::vector<Vector> ray_guesses() const final;
  void describe(Iterate& iterate) const override;

 protected:
  ClassicalMethod(const Task& task, Form form);

  // Sets up `lp` and the first point.
  virtual void begin() = 0;
  // Finds the other side's estimate and the direction, at the current point.
  virtual void find_direction() = 0;
  // Moves along that direction, or returns false.
  virtual bool move() = 0;

  // Says that the method has changed its own problem, so that earlier gaps are no measure of progress.
  void forget_progress();

  const Task task;
  const Form form;
  StandardLp lp;  // the form's LP, with the method's own rows and columns after the form's
  Vector x, y;
  Vector dx, dy;      // where x and y are heading, if the method knows
  double length = 0;  // of the last step
  double pace = 1;    // the progress to expect from one step, as a fraction of a full step's

 private:
  void take_stock();
  double duality_gap() const;

  Proof proof_;
  Point point_;
  Residuals errors_;
  std::array<double, 4> records_{};
  double idle_steps_ = 0;
};

}  // namespace dikin::classical
