#include "proof/units.hpp"

namespace dikin {
namespace {

// A bound that is this small beside the largest may be a zero with rounding in it, such as 0.1 + 0.2 − 0.3.
constexpr double kRoundedZero = 1e-14;
// Where all the data are large, a unit is at least this share of them. At the default tolerance that asks for
// 14 digits, and an absolute error would ask for more digits than a double has.
constexpr double kShareOfLargeData = 1e-6;
// An objective sums many terms, each with its rounding.
constexpr double kShareOfLargeObjective = 1e-4;

// Calls add(size) for each size of x that the data suggest.
template <class Add>
void for_sizes_of_x(const Program& program, const EntrySizes& sizes, double stationary, const Add& add) {
  for (int j = 0; j < program.columns(); ++j) {
    add(program.lower[j]);
    add(program.upper[j]);
  }
  for (int i = 0; i < program.rows(); ++i) {
    add(program.row_lower[i] / sizes.row[i]);
    add(program.row_upper[i] / sizes.row[i]);
  }
  add(stationary);
}

}  // namespace

Units::Units(const Program& program, const EntrySizes& sizes) {
  for (const double cost : program.c) costs_.add(cost);
  if (program.is_quadratic()) {
    for (const double curvature : program.Q.diagonal()) curvatures_.add(curvature);
    if (curvatures_.most == 0) curvatures_.add(largest_entry(program.Q));
  }
  // This is about where c + Qx vanishes.
  const double stationary = curvatures_.most > 0 ? costs_.most / curvatures_.most : 0;
  for_sizes_of_x(program, sizes, stationary, [&](double size) { x_.add(size); });
  if (x_.most == 0) x_.add(1);  // the feasible set is a cone, which looks the same in any units
  SizeRange clear = x_;
  if (const double rounded = kRoundedZero * x_.most; x_.least < rounded) {
    clear = {};
    for_sizes_of_x(program, sizes, stationary,
                   [&](double size) { clear.add(std::abs(size) < rounded ? 0 : size); });
  }
  least_clear_x_ = clear.least;
}

// The point tells which of the data's sizes matter: a bound of 1 says nothing about variables of 1e-9. The
// data limit the point's size in turn, since it may be zero, or far out along a ray.
Units::AtPoint Units::at(double size_of_x) const {
  const double x = std::clamp(size_of_x, least_clear_x_, x_.most);
  const double cost = std::max(costs_.most, curvatures_.most * x);
  if (cost == 0) return {x, 1, 1, 1};  // every feasible point is optimal
  // An LP has vertices, whose errors are exactly zero, so only a QP needs units above 1.
  const double least_cost = curvatures_.most > 0 ? std::min(costs_.least, curvatures_.least * x_.least) : 0;
  // The largest cost is often a penalty, beside which an ordinary objective would pass for zero.
  const double ordinary_cost =
      std::max(std::min(costs_.least, curvatures_.least * x), kShareOfLargeData * cost);
  const auto unit = [](double size, double least, double share = kShareOfLargeData) {
    return std::max(error_unit(size), share * least);
  };
  return {x, unit(cost, least_cost), unit(cost * x, least_cost * x_.least, kShareOfLargeObjective),
          unit(ordinary_cost * x, least_cost * x_.least)};
}

}  // namespace dikin
