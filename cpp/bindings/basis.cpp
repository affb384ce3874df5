#include "bindings/basis.hpp"

#include <array>

#include "model/basis.hpp"

namespace dikin::bindings {
namespace {

// In the order of the enum. They are interned, so that most words can be recognised by their address.
const std::array<PyObject*, 4>& place_words() {
  static const std::array words{PyUnicode_InternFromString("basic"), PyUnicode_InternFromString("lower"),
                                PyUnicode_InternFromString("upper"), PyUnicode_InternFromString("free")};
  return words;
}

py::tuple to_words(const std::vector<Place>& places) {
  const auto& words = place_words();
  py::tuple result(places.size());
  for (int k = 0; k < length(places); ++k)
    PyTuple_SET_ITEM(result.ptr(), k, Py_NewRef(words[static_cast<int>(places[k])]));
  return result;
}

std::vector<Place> to_places(const char* kind, const py::object& given) {
  if (py::isinstance<py::str>(given) || !(py::isinstance<py::tuple>(given) || py::hasattr(given, "__len__")))
    throw py::type_error(
        py::str("basis.{} is {!r}, but it must be a sequence of places").format(kind, given));
  const auto& words = place_words();
  const py::tuple items(given);
  std::vector<Place> places;
  places.reserve(items.size());
  for (const py::handle item : items) {
    auto found = std::ranges::find(words, item.ptr());
    if (found == words.end() && py::isinstance<py::str>(item))
      found = std::ranges::find_if(words, [&](PyObject* word) { return item.equal(py::handle(word)); });
    if (found == words.end()) {
      throw py::value_error(
          py::str("basis.{}[{}] is {!r}, but it must be one of 'basic', 'lower', 'upper', 'free'")
              .format(kind, places.size(), item));
    }
    places.push_back(static_cast<Place>(found - words.begin()));
  }
  return places;
}

}  // namespace

py::object to_tuples(const std::optional<Basis>& basis) {
  if (!basis) return py::none();
  return py::make_tuple(to_words(basis->columns), to_words(basis->rows));
}

Basis to_basis(py::handle pair) {
  return {to_places("columns", pair[py::int_(0)]), to_places("rows", pair[py::int_(1)])};
}

Basis to_starting_basis(py::handle pair, int rows, int columns) {
  Basis basis = to_basis(pair);
  const auto basic = [](const std::vector<Place>& places) {
    return std::ranges::count(places, Place::basic);
  };
  if (basic(basis.columns) + basic(basis.rows) == length(basis.rows)) {
    basis.columns.resize(std::max(length(basis.columns), columns), Place::lower);
    basis.rows.resize(std::max(length(basis.rows), rows), Place::basic);
  }
  check_basis(basis, rows, columns);
  return basis;
}

}  // namespace dikin::bindings
