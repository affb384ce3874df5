#include "pipeline/active_set_system.hpp"

#include <numeric>

#include "linalg/sparse/off_diagonal.hpp"

namespace dikin {
namespace {

// A guess costs at most one interior iteration, so giving up here about doubles a solve from nothing at
// worst.
constexpr int kMostGuessesBeforeInterior = 20;

}  // namespace

ActiveSetSystem::ActiveSetSystem(const Program& program, Context& context)
    : sense_(program.sense()),
      scaling_(Scaling::choose(program, context.watch)),
      units_(program.columns() + program.rows()),
      b_(Vector::Zero(program.rows())),
      c_(Vector::Zero(units_.size())),
      lower_(units_.size()),
      upper_(units_.size()),
      curvature_(Vector::Zero(units_.size())),
      equations_(make_system(with_activities(program), split_quadratic(program), context)),
      active_set_({b_, c_, lower_, upper_, curvature_}, *equations_, context.watch) {
  units_ << scaling_.column, scaling_.row.cwiseInverse();
}

SparseMatrix ActiveSetSystem::with_activities(const Program& program) const {
  SparseMatrix A = program.A;
  scaling_.apply(A);
  for (int i = 0; i < program.rows(); ++i) {
    A.push(i, -1);
    A.end_column();
  }
  return A;
}

// Sets the curvature, and returns the rest of Q.
SparseMatrix ActiveSetSystem::split_quadratic(const Program& program) {
  const SparseMatrix& Q = program.Q;
  const double scale = sense_ * scaling_.objective;
  // A diagonal entry below zero is rounding.
  curvature_.head(Q.columns()) = (scale * Q.diagonal().cwiseProduct(scaling_.column.cwiseAbs2())).cwiseMax(0);
  Indices all(Q.columns());
  std::iota(all.begin(), all.end(), 0);
  SparseMatrix couplings = scaled_off_diagonal(Q, all, scaling_.column, scale);
  couplings.rows = length(units_);
  couplings.start.resize(units_.size() + 1, couplings.entries());
  return couplings;
}

bool ActiveSetSystem::solve(const Program& program, mehrotra::ActivePoint& guess) {
  const double objective_scale = sense_ * scaling_.objective;
  c_.head(program.columns()) = objective_scale * program.c.cwiseProduct(scaling_.column);
  lower_ << program.lower, program.row_lower;
  upper_ << program.upper, program.row_upper;
  lower_.array() /= units_.array();
  upper_.array() /= units_.array();
  mehrotra::ActivePoint point{guess.x.cwiseQuotient(units_),
                              objective_scale * guess.y.cwiseQuotient(scaling_.row), guess.held};
  if (!active_set_.solve(point, kMostGuessesBeforeInterior)) return false;
  point.x.array() *= units_.array();
  point.y.array() *= scaling_.row.array() / objective_scale;
  guess = std::move(point);
  return true;
}

}  // namespace dikin
