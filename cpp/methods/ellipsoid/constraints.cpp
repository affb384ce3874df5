#include "methods/ellipsoid/constraints.hpp"

#include <algorithm>

namespace dikin::khachiyan {
namespace {

// A constraint this many times further than the median one, such as a bound of 1e9, stands for none.
constexpr double kHugeDistance = 1e3;

Eigen::MatrixXd normals_of(const Program& lp) {
  const int m = lp.rows(), n = lp.columns();
  Eigen::MatrixXd normals = Eigen::MatrixXd::Zero(n, m + n + 1);
  for (int j = 0; j < n; ++j) {
    for (int p = lp.A.start[j]; p < lp.A.start[j + 1]; ++p) normals(j, lp.A.index[p]) = lp.A.value[p];
    normals(j, m + j) = 1;
  }
  normals.col(m + n) = lp.c;
  return normals;
}

}  // namespace

Constraints::Constraints(const Program& lp, Vector near)
    : lower_(lp.rows() + lp.columns()),
      upper_(lower_.size()),
      normals_(normals_of(lp)),
      equations_(normals_) {
  lower_ << lp.row_lower, lp.lower;
  upper_ << lp.row_upper, lp.upper;
  for (int i = objective() - 1; i >= 0; --i) {
    if (lower_[i] == upper_[i]) near += (lower_[i] - normals_.col(i).dot(near)) * equations_.hold(i);
  }
  at_origin_ = normals_.transpose() * near;
  G_ = N().transpose().lazyProduct(normals_);
  lengths_ = normals_.colwise().norm();
  for (int i = 0; i <= objective(); ++i) {
    if (G_.col(i).norm() <= Subspace::kDependent * lengths_[i]) G_.col(i).setZero();
  }
}

std::optional<Cut> Constraints::most_violated(const Vector& values, double widening) const {
  int worst = -1;
  double furthest = widening;
  for (int i = 0; i < objective(); ++i) {
    const double excess = std::max(lower_[i] - values[i], values[i] - upper_[i]);
    if (!(excess > furthest * lengths_[i])) continue;
    worst = i;
    furthest = excess / lengths_[i];
  }
  if (worst < 0) return {};
  const bool is_above = values[worst] > upper_[worst];
  const double excess = is_above ? values[worst] - upper_[worst] : lower_[worst] - values[worst];
  return cut(worst, is_above ? 1 : -1, excess - widening * lengths_[worst]);
}

double Constraints::extent() const {
  std::vector<double> distances{1};  // the typical bound of a scaled LP
  for (int i = 0; i < objective(); ++i) {
    for (const double bound : {lower_[i], upper_[i]}) {
      const double distance = std::abs(bound - at_origin_[i]) / G_.col(i).norm();
      if (distance > 0 && distance < kInfinity) distances.push_back(distance);
    }
  }
  std::ranges::sort(distances);
  const double usual = std::max(1.0, distances[(distances.size() - 1) / 2]);
  return *(std::ranges::upper_bound(distances, kHugeDistance * usual) - 1);
}

// The heaviest constraints take the change, since it is least likely to turn their signs.
void Constraints::complete(Vector& weights) const {
  std::vector<std::pair<double, int>> used;
  for (int i = 0; i < objective(); ++i) {
    if (weights[i] != 0) used.emplace_back(-std::abs(weights[i]) * lengths_[i], i);
  }
  std::ranges::sort(used);
  Subspace rest = equations_;
  for (const auto& [heaviness, i] : used) rest.hold(i);
  rest.cancel(weights);
}

}  // namespace dikin::khachiyan
