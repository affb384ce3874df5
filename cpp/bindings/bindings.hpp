// Each file in this folder binds one part of the core. These are their entry points and shared conversions.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include "bindings/gil.hpp"
#include "methods/method.hpp"

namespace dikin::bindings {

namespace py = pybind11;

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

inline Vector to_vector(const Array<double>& array) {
  return Eigen::Map<const Vector>(array.data(), array.size());
}
// An array of no dimension stands for all of them.
inline Vector to_bounds(const Array<double>& given, int size) {
  if (given.ndim() == 0) return Vector::Constant(size, as_bound(*given.data()));
  return to_vector(given).unaryExpr(&as_bound);
}
// Dense matrices of one width, one above the other.
SparseMatrix stacked(std::initializer_list<const Array<double>*> blocks);
inline Indices to_indices(const Array<int>& array) { return {array.data(), array.data() + array.size()}; }

template <class Container>
auto to_array(const Container& items) {
  return py::array_t<typename Container::value_type>(static_cast<py::ssize_t>(items.size()), items.data());
}

// Runs Python's signal handlers, so that Ctrl-C raises. It is the poll of a Watch, called without the GIL.
inline void poll_signals() {
  const WithGil gil;
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

// pybind11 would turn a bare std::function into a Python callable.
struct BoundFactory {
  MethodFactory make;
};

void bind_model(py::module_& module);
void bind_linprog(py::module_& module);
void bind_solve(py::module_& module);
void bind_verify(py::module_& module);
void bind_resolver(py::module_& module);
void bind_classical(py::module_& module);
void bind_formats(py::module_& module);
void bind_vertex(py::module_& module);

}  // namespace dikin::bindings
