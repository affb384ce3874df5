// Plain loops at the processor's full width. The dense kernels have a build for each instruction set. These
// loops stay beside their formulas instead, and the compiler makes a second copy of each for AVX2.
#pragma once

#include <cmath>

#include "linalg/dense/panel.hpp"
#include "support/pieces.hpp"

// Says that the passes of the next loop are independent. It needs no OpenMP library.
#ifdef __GNUC__
#define DIKIN_SIMD _Pragma("omp simd")
#else
#define DIKIN_SIMD
#endif

namespace dikin {

// On Windows, GCC cannot align the stack for wide registers.
#if defined(DIKIN_X86_KERNELS) && !defined(_WIN32)
template <class Body>
[[gnu::target("avx2,fma"), gnu::flatten]] auto with_avx2(const Body& body) {
  return body();
}

template <class Body>
auto vectorised(const Body& body) {
  static const bool is_wide = &widest_kernels() != &kernels_baseline;
  return is_wide ? with_avx2(body) : body();
}
#else
template <class Body>
auto vectorised(const Body& body) {
  return body();
}
#endif

// As in_pieces() and sum_pieces(), for a body that takes a Span and is vectorised.
template <class Body>
void in_wide_pieces(ThreadPool& pool, int size, const Body& body) {
  in_pieces(pool, size, [&](int begin, int end) { vectorised([&] { body(span(begin, end)); }); });
}

template <class Body>
auto sum_wide_pieces(ThreadPool& pool, int size, const Body& body) {
  return sum_pieces(pool, size,
                    [&](int begin, int end) { return vectorised([&] { return body(span(begin, end)); }); });
}

// Unlike std::min and std::max, these return values, which compilers vectorise more readily.
inline double lesser(double a, double b) { return a < b ? a : b; }
inline double greater(double a, double b) { return a > b ? a : b; }

// Calls body(k) for each k of a span. No call may depend on another.
template <class Body>
void for_each(Span span, const Body& body) {
  const Eigen::Index begin = span.first(), end = begin + span.size();
  DIKIN_SIMD
  for (Eigen::Index k = begin; k < end; ++k) body(k);
}

inline constexpr int kSumLanes = 4;

// The same with body(k, lane), which may also add to that lane of a Sum or a Top. The order of the terms is
// then fixed here, and not by the compiler.
template <class Body>
void for_lanes(Span span, const Body& body) {
  const Eigen::Index end = span.first() + span.size();
  Eigen::Index k = span.first();
  for (; k + kSumLanes <= end; k += kSumLanes) {
    DIKIN_SIMD
    for (int lane = 0; lane < kSumLanes; ++lane) body(k + lane, lane);
  }
  for (int lane = 0; lane < kSumLanes - 1; ++lane) {
    if (k + lane < end) body(k + lane, lane);
  }
}

class Sum {
 public:
  void add(int lane, double term) { lanes_[lane] += term; }
  double value() const { return (lanes_[0] + lanes_[2]) + (lanes_[1] + lanes_[3]); }

 private:
  double lanes_[kSumLanes]{};
};

// The greatest of some terms, and of 0.
class Top {
 public:
  void add(int lane, double term) { lanes_[lane] = greater(lanes_[lane], term); }
  void add_size(int lane, double term) { add(lane, std::abs(term)); }
  double value() const { return greater(greater(lanes_[0], lanes_[2]), greater(lanes_[1], lanes_[3])); }

  // Joins pieces.
  void operator+=(const Top& part) { add(0, part.value()); }

 private:
  double lanes_[kSumLanes]{};
};

}  // namespace dikin
