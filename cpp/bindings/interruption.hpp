#pragma once

#include "bindings/bindings.hpp"
#include "bindings/gil.hpp"

namespace dikin::bindings {

// Holds back the KeyboardInterrupt of a solve, which then ends as at its time limit, with its best point.
class Interruption {
 public:
  bool has_come() const { return static_cast<bool>(error_); }

  // Calls Python from the core, which holds no GIL. Returns whether the call ran to its end.
  template <class Call>
  bool guard(Watch& watch, const Call& call) {
    const WithGil gil;
    if (completes(call)) return true;
    watch.expire();
    return false;
  }

  // The rest needs the GIL. This finds a Ctrl-C that came after the last poll.
  void look_once_more() { completes(poll_signals); }

  // Raises it after all. Python makes a Result of the solution.
  [[noreturn]] void raise_with(const py::object& solution) const {
    error_.attr("_solution") = solution;
    py::set_error(py::type::handle_of(error_), error_);
    throw py::error_already_set();
  }

 private:
  template <class Call>
  bool completes(const Call& call) {
    try {
      call();
      return true;
    } catch (const py::error_already_set& error) {
      if (!error.matches(PyExc_KeyboardInterrupt)) throw;
      error_ = error.value();
      return false;
    }
  }

  py::object error_;
};

}  // namespace dikin::bindings
