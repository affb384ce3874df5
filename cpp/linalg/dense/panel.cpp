#include "linalg/dense/panel.hpp"

#include <cstdlib>
#include <stdexcept>
#include <string>

#include "support/huge_pages.hpp"

namespace dikin {
namespace {

constexpr std::size_t kCacheLine = 64;
// On the processors from before VBMI2, AVX-512 lowers the clock for milliseconds. That costs a small task
// more than it gains.
constexpr double kWorthWidestKernels = 3e6;

const Kernels& choose_kernels() {
  const std::vector<const Kernels*> supported = supported_kernels();
  const char* wanted = std::getenv("DIKIN_ISA");
  if (wanted == nullptr || *wanted == '\0') return *supported.back();
  std::string names;
  for (const Kernels* kernels : supported) {
    if (kernels->name == std::string(wanted)) return *kernels;
    names += std::string(names.empty() ? "" : ", ") + kernels->name;
  }
  throw std::invalid_argument("DIKIN_ISA is '" + std::string(wanted) +
                              "', but this machine runs only: " + names);
}

}  // namespace

Storage::Storage(std::size_t size) {
  std::size_t bytes = size * sizeof(double) + kCacheLine;
  void* start = std::calloc(bytes, 1);
  if (start == nullptr) throw std::bad_alloc();
  block_.reset(start);
  prefer_huge_pages(start, bytes);
  data_ = static_cast<double*>(std::align(kCacheLine, size * sizeof(double), start, bytes));
}

void Storage::Free::operator()(void* block) const { std::free(block); }

std::vector<const Kernels*> supported_kernels() {
  std::vector<const Kernels*> supported{&kernels_baseline};
#ifdef DIKIN_X86_KERNELS
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return supported;
  supported.push_back(&kernels_avx2);
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl")) {
    supported.push_back(&kernels_avx512);
  }
#endif
  return supported;
}

const Kernels& widest_kernels() {
  static const Kernels& chosen = choose_kernels();
  return chosen;
}

const Kernels& kernels_for([[maybe_unused]] double multiplications) {
#ifdef DIKIN_X86_KERNELS
  if (&widest_kernels() == &kernels_avx512 && !__builtin_cpu_supports("avx512vbmi2") &&
      multiplications < kWorthWidestKernels)
    return kernels_avx2;
#endif
  return widest_kernels();
}

}  // namespace dikin
