#pragma once

#include "support/types.hpp"

namespace dikin {

// Keeps an empty row's pivot positive.
inline constexpr double kLeastPivot = 1e-60;
// Each pivot gains this share of its reference, and is noise below kNoisePivot times that gain. A pivot as
// negative as kBrokenPivot shows that the factor broke down. The share then grows tenfold, up to a limit.
inline constexpr double kFirstShift = 1e-15, kLastShift = 1e-10, kNoisePivot = 0.1, kBrokenPivot = -1e-7;

// One way to factor the Newton system. NormalEquations chooses it, and says what each function does.
class KktBackEnd {
 public:
  virtual ~KktBackEnd() = default;

  virtual bool factor(const Vector& d) = 0;
  virtual void solve(const Vector& g, const Vector& r, Vector& x, Vector& y) = 0;
  virtual void times(const Vector& x, Vector& result) = 0;
  virtual void transpose_times(const Vector& y, Vector& result) = 0;
  virtual void add_couplings(const Vector& x, double weight, Vector& result) = 0;
  virtual bool meets_columns_by_formula() const = 0;
  virtual double factor_cost() const = 0;
};

}  // namespace dikin
