// Panels outside the kernels: their storage, and the choice of instruction set.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <vector>

#include "linalg/dense/kernels.hpp"

namespace dikin {

inline int strip_count(int rows) { return (rows + kTile - 1) / kTile; }
inline std::size_t panel_size(int width, int height) {
  return std::size_t{kTile} * strip_count(height) * width;
}

// Where row i starts. Column j lies kTile * j further on.
inline int row_offset(int width, int i) { return (i & -kTile) * width + (i & (kTile - 1)); }

// Up to `count` rows of a panel, from the start of a strip.
inline Panel rows_of(Panel panel, int first, int count) {
  return {panel.data + panel_size(panel.width, first), panel.width, std::min(count, panel.height - first)};
}

// Zeroed doubles that start on a cache line.
class Storage {
 public:
  explicit Storage(std::size_t size = 0);
  double* data() const { return data_; }

 private:
  struct Free {
    void operator()(void* block) const;
  };
  std::unique_ptr<void, Free> block_;
  double* data_;
};

// The builds of the kernels that this processor can run, the baseline first.
std::vector<const Kernels*> supported_kernels();

// The widest of them, or the one that the environment variable DIKIN_ISA names.
const Kernels& widest_kernels();

// The fastest for a task of so many multiplications.
const Kernels& kernels_for(double multiplications);

}  // namespace dikin
