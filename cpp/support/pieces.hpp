// Long vectors are worked on in pieces. A piece stays in the cache from one formula to the next, and threads
// share the pieces. The cuts are fixed, so a sum rounds the same way with any number of threads.
#pragma once

#include <algorithm>

#include "support/thread_pool.hpp"
#include "support/types.hpp"

namespace dikin {

// For a vector v, v(span) is a segment of it.
using Span = decltype(Eigen::seqN(Eigen::Index{}, Eigen::Index{}));
inline Span span(Eigen::Index begin, Eigen::Index end) { return Eigen::seqN(begin, end - begin); }

// A dozen pieces of this length fit in a core's own cache.
inline constexpr int kPieceLength = 4096;
// Shorter vectors fit there whole, and moving them between cores would cost more than it gains.
inline constexpr int kLongVector = 4 * kPieceLength;

// Calls body(begin, end) on pieces that cover 0 to `size`.
template <class Body>
void in_pieces(ThreadPool& pool, int size, const Body& body) {
  if (size < kLongVector) return body(0, size);
  pool.run((size + kPieceLength - 1) / kPieceLength,
           [&](int k, int) { body(k * kPieceLength, std::min(size, (k + 1) * kPieceLength)); });
}

// The same, for a body with a result. The results are joined by +=, in order.
template <class Body>
auto sum_pieces(ThreadPool& pool, int size, const Body& body) {
  if (size < kLongVector) return body(0, size);
  std::vector<decltype(body(0, 0))> parts((size + kPieceLength - 1) / kPieceLength);
  in_pieces(pool, size, [&](int begin, int end) { parts[begin / kPieceLength] = body(begin, end); });
  for (int k = 1; k < length(parts); ++k) parts[0] += parts[k];
  return parts[0];
}

}  // namespace dikin
