#include "proof/curvature.hpp"

#include "proof/sizes.hpp"

namespace dikin {
namespace {

// Each step costs a product with Q. Any d gives a valid bound, so stopping early is safe.
constexpr int kMostCurvatureSteps = 30;

}  // namespace

double gap_with_curvature(const Program& program, const Vector& x, Vector z,
                          const std::function<double(const Vector& z)>& gap_of) {
  const SparseMatrix& Q = program.Q;
  const double sense = program.sense();
  // A variable takes part if its own curvature cancels its reduced cost before it reaches a bound.
  const Eigen::ArrayXd diagonal = sense * Q.diagonal(),
                       distance = (x - program.lower).cwiseMin(program.upper - x);
  const Vector preconditioner =
      (diagonal > 0 && z.array().abs() < diagonal * distance).select(diagonal.inverse(), 0);

  double best = gap_of(z), below = 0, last_square = kInfinity;
  Vector d = Vector::Zero(x.size()), direction = d, curved_d = d;
  for (int k = 0; k < kMostCurvatureSteps && below < best; ++k) {
    const Vector descent = -preconditioner.cwiseProduct(z);
    const double square = -descent.dot(z);
    direction = descent + square / std::exchange(last_square, square) * direction;
    const Vector curved = sense * Q.transpose_times(direction);
    const double curvature = direction.dot(curved);
    // A curvature that is lost in the rounding of its terms proves nothing.
    if (!(curvature > kSumRounding * length(x) * (diagonal * direction.array().square()).sum())) break;
    const double step = square / curvature;
    d += step * direction;
    curved_d += step * curved;
    z += step * curved;
    below = std::abs(d.dot(curved_d)) / 2;
    best = std::min(best, below + gap_of(z));
  }
  return best;
}

}  // namespace dikin
