#include "kkt/direct/twin_columns.hpp"

#include <algorithm>
#include <tuple>

namespace dikin {
namespace {

// A shorter column costs less than its place in the list of pairs.
constexpr int kShortestTwin = 16;
// Fewer entries do not repay a copy of the matrix, and of each vector.
constexpr double kLeastTwinShare = 0.1;

bool is_multiple(const SparseMatrix& A, int first, int second, double ratio) {
  const double *a = &A.value[A.start[first]], *b = &A.value[A.start[second]];
  return std::equal(a, a + A.count(first), b, [ratio](double u, double v) { return ratio * u == v; }) &&
         std::ranges::equal(A.column(first), A.column(second));
}

}  // namespace

// Twins agree in a few entries and their ratios, so sorting by those makes them neighbours.
TwinColumns::TwinColumns(const SparseMatrix& A, const Pattern& couplings) {
  using Key = std::tuple<int, int, int, double, double>;
  std::vector<std::pair<Key, int>> candidates;
  double entries = 0;
  for (int j = 0; j < A.columns(); ++j) entries += A.count(j) >= kShortestTwin ? A.count(j) : 0;
  if (entries <= 2 * kLeastTwinShare * A.entries()) return;
  for (int j = 0; j < A.columns(); ++j) {
    const int begin = A.start[j], middle = begin + A.count(j) / 2, last = A.start[j + 1] - 1;
    if (A.count(j) < kShortestTwin || A.value[begin] == 0) continue;
    if (couplings.entries() > 0 && couplings.count(j) > 0) continue;
    candidates.push_back({{A.count(j), A.index[begin], A.index[middle], A.value[middle] / A.value[begin],
                           A.value[last] / A.value[begin]},
                          j});
  }
  std::ranges::sort(candidates);
  entries = 0;
  for (int k = 0; k + 1 < length(candidates); ++k) {
    const int first = candidates[k].second, second = candidates[k + 1].second;
    const double ratio = A.value[A.start[second]] / A.value[A.start[first]];
    if (candidates[k].first != candidates[k + 1].first || !is_multiple(A, first, second, ratio)) continue;
    pairs_.push_back({first, second, ratio});
    entries += A.count(second);
    ++k;
  }
  if (entries < kLeastTwinShare * A.entries()) pairs_.clear();
  std::ranges::sort(pairs_, {}, &Pair::second);
}

Indices TwinColumns::seconds() const {
  Indices columns;
  for (const Pair& pair : pairs_) columns.push_back(pair.second);
  return columns;
}

// NOLINTBEGIN(bugprone-return-const-ref-from-parameter): without twins, these save a copy in every solve
const Vector& TwinColumns::merged_weights(const Vector& d) {
  if (empty()) return d;
  merged_ = d;
  for (Pair& pair : pairs_) {
    const double weight = merged_[pair.first] += pair.ratio * pair.ratio * d[pair.second];
    pair.first_share = d[pair.first] / weight;
    pair.second_share = pair.ratio * d[pair.second] / weight;
    pair.exchange = pair.first_share * d[pair.second];
  }
  return merged_;
}

const Vector& TwinColumns::merged_g(const Vector& g) {
  if (empty()) return g;
  merged_ = g;
  for (const Pair& pair : pairs_)
    merged_[pair.first] = pair.first_share * g[pair.first] + pair.second_share * g[pair.second];
  return merged_;
}

const Vector& TwinColumns::merged_x(const Vector& x) {
  if (empty()) return x;
  merge_x(merged_ = x);
  return merged_;
}
// NOLINTEND(bugprone-return-const-ref-from-parameter)

void TwinColumns::merge_x(Vector& x) const {
  for (const Pair& pair : pairs_) x[pair.first] += pair.ratio * x[pair.second];
}

// What the two exchange leaves A x as it is.
void TwinColumns::split_x(const Vector& g, Vector& x) const {
  for (const Pair& pair : pairs_) {
    const double exchanged = pair.exchange * (pair.ratio * g[pair.first] - g[pair.second]);
    x[pair.second] = pair.second_share * x[pair.first] + exchanged;
    x[pair.first] = pair.first_share * x[pair.first] - pair.ratio * exchanged;
  }
}

void TwinColumns::split_products(Vector& products) const {
  for (const Pair& pair : pairs_) products[pair.second] = pair.ratio * products[pair.first];
}

}  // namespace dikin
