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

RowRegularisation::RowRegularisation(const Lines& lines, const Indices& augmented) {
  Vector squares = Vector::Zero(lines.count(kRows));
  const SparseMatrix& A = lines[kColumns];
  for (const int j : augmented) {
    for (int p = A.start[j]; p < A.start[j + 1]; ++p) squares[A.index[p]] += A.value[p] * A.value[p];
  }
  shares_ = squares;
  for (int j = 0; j < A.columns(); ++j) {
    if (A.count(j) == 1 && lines.is_singleton(kColumns, j))
      shares_[A.index[A.start[j]]] = kWithSlack * squares[A.index[A.start[j]]];
  }
}

const Vector& RowRegularisation::update(const Vector& d) {
  const double usual = typical(d, kInfinity), low = typical(d, usual);
  return delta_ = std::max(kShareOfSmall * low, kLeastShare * usual) * shares_;
}

}  // namespace dikin
