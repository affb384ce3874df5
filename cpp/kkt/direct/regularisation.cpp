#include "kkt/direct/regularisation.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

namespace dikin {
namespace {

// The small entries of D fall like μ, and the level follows them down to a share of the typical entry.
constexpr double kShareOfSmall = 1e-6, kLeastShare = 1e-10;
// A row with a slack has a pivot of its own, and gets this share of that.
constexpr double kWithSlack = 1e-6;
// A failure in the columns raises it by this factor, up to a share of the typical entry.
constexpr double kRise = 100, kMostShare = 1e-6;
// Otherwise it moves by this factor, within these shares of what it would be.
constexpr double kStep = 10, kWeakest = 1e-4, kStrongest = 1e3;

// The geometric mean, to a factor of two, of the entries under `ceiling`, from the bits of their exponents.
double typical(const Vector& d, double ceiling) {
  std::int64_t sum = 0, count = 0;
  for (const double value : d) {
    sum += value < ceiling ? std::bit_cast<std::int64_t>(value) >> 52 : 0;
    count += value < ceiling;
  }
  return count == 0 ? ceiling : std::exp2(static_cast<double>(sum) / static_cast<double>(count) - 1023);
}

}  // namespace

RowRegularisation::RowRegularisation(const Lines& lines, const Indices& augmented)
    : squares_(Vector::Zero(lines.count(kRows))) {
  const SparseMatrix& A = lines[kColumns];
  for (const int j : augmented) {
    for (int p = A.start[j]; p < A.start[j + 1]; ++p) squares_[A.index[p]] += A.value[p] * A.value[p];
  }
  shares_ = squares_;
  for (int j = 0; j < A.columns(); ++j) {
    if (A.count(j) == 1 && lines.is_singleton(kColumns, j))
      shares_[A.index[A.start[j]]] = kWithSlack * squares_[A.index[A.start[j]]];
  }
}

void RowRegularisation::report(Sides<double> before, Sides<double> after) {
  if (std::max(after.primal, after.dual) > 1) {
    change_ = after.dual > after.primal ? Change::raise_floor : Change::lower_floor;
  } else if (change_ == Change::none) {
    if (before.primal > kStep * before.dual) change_ = Change::weaker;
    if (before.dual > kStep * before.primal) change_ = Change::stronger;
  }
}

const Vector& RowRegularisation::update(const Vector& d) {
  const double usual = typical(d, kInfinity), low = typical(d, usual);
  if (change_ == Change::raise_floor) floor_ = std::min(kRise * level_, kMostShare * usual);
  if (change_ == Change::lower_floor) floor_ /= kStep;
  if (change_ == Change::lower_floor || change_ == Change::weaker)
    strength_ = std::max(strength_ / kStep, kWeakest);
  if (change_ == Change::raise_floor || change_ == Change::stronger)
    strength_ = std::min(strength_ * kStep, kStrongest);
  change_ = Change::none;
  const double level = strength_ * std::max(kShareOfSmall * low, kLeastShare * usual);
  level_ = std::max(level, floor_);
  return delta_ = (level * shares_).cwiseMax(floor_ * squares_);
}

}  // namespace dikin
