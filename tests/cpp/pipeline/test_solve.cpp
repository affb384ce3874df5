#include <doctest/doctest.h>

#include "methods/primal_dual/primal_dual.hpp"
#include "pipeline/solve.hpp"
#include "proof/proof.hpp"
#include "samples.hpp"

namespace dikin::samples {
namespace {

Solution solved(const Program& program, const Settings& settings) {
  Context context;
  return solve(program, primal_dual(), settings, context);
}

// Claims to be exact at one point, offers it as every certificate, and never moves.
class Boaster : public Method {
 public:
  explicit Boaster(const Program& program)
      : point_{Vector::Ones(program.columns()), Vector::Ones(program.rows())} {}
  void start() override {}
  bool step() override { return false; }
  Point point() const override { return point_; }
  Residuals errors() const override { return {0, 0, 0}; }
  std::vector<Vector> farkas_guesses() const override { return {point_.y, -point_.y}; }
  std::vector<Vector> ray_guesses() const override { return {point_.x}; }
  void describe(Iterate&) const override {}

 private:
  Point point_;
};

// Calls a function where it would take a step.
class Idler : public Boaster {
 public:
  Idler(const Program& program, std::function<void()> instead)
      : Boaster(program), instead_(std::move(instead)) {}
  bool step() override {
    instead_();
    return false;
  }
  std::vector<Vector> farkas_guesses() const override { return {}; }
  std::vector<Vector> ray_guesses() const override { return {}; }

 private:
  std::function<void()> instead_;
};

}  // namespace

TEST_CASE("solve proves each verdict, with and without presolve and scaling") {
  const Program infeasible = infeasible_lp(), unbounded = unbounded_lp();
  for (int choice = 0; choice < 4; ++choice) {
    CAPTURE(choice);
    const Settings settings{.presolve = choice % 2 == 1, .scale = choice >= 2};
    Solution solution = solved(optimal_lp(), settings);
    CHECK(solution.status == Status::optimal);
    CHECK(largest(solution.point.x - Vector{{500, 500}}) < 1e-3);
    CHECK(largest(solution.point.y - Vector{{-1, -1}}) < 1e-5);

    solution = solved(infeasible, settings);
    CHECK(solution.status == Status::infeasible);
    CHECK(Proof(infeasible).farkas_error(solution.certificate.value()) <= 1e-8);

    solution = solved(unbounded, settings);
    CHECK(solution.status == Status::unbounded);
    CHECK(Proof(unbounded).ray_error(solution.certificate.value()) <= 1e-8);
    CHECK(Proof(unbounded).primal_error(solution.point.x) <= 1e-8);
  }
}

TEST_CASE("solve takes an LP without rows, columns or both") {
  for (const bool presolve : {false, true}) {
    for (const auto& [m, n] : {std::pair{0, 0}, {0, 2}, {2, 0}}) {
      const Program program = make_lp(Vector::Ones(n), Matrix(m, n), Vector::Zero(m), Vector::Ones(m));
      CHECK(solved(program, {.presolve = presolve}).status == Status::optimal);
    }
  }
}

TEST_CASE("the driver takes no method's word for a verdict") {
  const auto make = [](const Task& task) { return std::make_unique<Boaster>(task.program); };
  Context context;
  CHECK(solve(optimal_lp(), MethodFactory::from(make), {.presolve = false}, context).status ==
        Status::stalled);
}

TEST_CASE("the driver stops at each limit") {
  const Solution limited = solved(optimal_lp(), {.max_iterations = 1, .presolve = false});
  CHECK(limited.status == Status::iteration_limit);
  CHECK(limited.iterations == 1);

  Indices seen;
  const auto stop_at_one = [&](const Iterate& iterate) { return seen.emplace_back(iterate.number) == 1; };
  CHECK(solved(optimal_lp(), {.presolve = false, .observer = stop_at_one}).status == Status::interrupted);
  CHECK(seen == Indices{0, 1});

  Context late{.watch = Watch(0)};
  const Solution timed = solve(optimal_lp(), primal_dual(), {.presolve = false}, late);
  CHECK(timed.status == Status::time_limit);
  CHECK(timed.point.x.size() == 2);
}

TEST_CASE("a time limit that passes while a stalled solve pivots is the status") {
  constexpr int kOrder = 60;
  Random random(1);
  const Matrix A = Matrix::NullaryExpr(kOrder, kOrder, [&] { return random.between(1, 2); });
  const Program program =
      make_lp(-Vector::Ones(kOrder), A, Vector::Constant(kOrder, -kInfinity), Vector::Ones(kOrder));
  Context context;
  int runs = 0, last_run = -1;
  const auto make = [&](const Task& task) {
    return std::make_unique<Idler>(task.program, [&] {
      if (++runs == last_run) context.watch = Watch(0);
    });
  };
  const Settings settings{.presolve = false, .route = Route::or_pivots};
  const Solution in_time = solve(program, MethodFactory::from(make), settings, context);
  CHECK(in_time.status == Status::optimal);
  CHECK(in_time.pivots > 0);

  last_run = std::exchange(runs, 0);
  const Solution late = solve(program, MethodFactory::from(make), settings, context);
  CHECK(late.status == Status::time_limit);
  CHECK(late.stages.at(last_run).iterations < in_time.pivots);
}

}  // namespace dikin::samples
