// A product with a large sparse matrix mostly waits for the vector's entries to come from memory. A
// breadth-first order of the rows and columns (Cuthill and McKee 1969) brings neighbours close together.
#pragma once

#include <optional>

#include "support/sparse_matrix.hpp"

namespace dikin {

// The present numbers of all rows and columns, in their new order.
struct LocalOrder {
  Indices rows, columns;
};

// Returns nothing if the present order is nearly as good.
std::optional<LocalOrder> order_for_locality(const SparseMatrix& A);

}  // namespace dikin
