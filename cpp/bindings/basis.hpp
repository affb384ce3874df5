// A basis crosses to and from Python as a pair of sequences of words, for the columns and for the rows.
#pragma once

#include "bindings/bindings.hpp"
#include "model/solution.hpp"

namespace dikin::bindings {

// Two tuples, or None.
py::object to_tuples(const std::optional<Basis>& basis);

// Raises an error for a word that is no place.
Basis to_basis(py::handle pair);

// Also raises one unless the pair is a basis of this shape. One from before rows or columns were added is
// extended: the further rows are basic, and the further columns rest at a bound.
Basis to_starting_basis(py::handle pair, int rows, int columns);

}  // namespace dikin::bindings
