#include "bindings/gil.hpp"

#include <chrono>
#include <thread>
#include <utility>

#include "support/thread_start.hpp"

namespace dikin::bindings {
namespace {

// The guard by which this thread has released the GIL. It is null while the thread holds it.
thread_local WithoutGil* releasing_guard = nullptr;

bool is_finalising() {
#if PY_VERSION_HEX >= 0x030D0000
  return Py_IsFinalizing() != 0;
#else
  return _Py_IsFinalizing() != 0;
#endif
}

[[noreturn]] void sleep_until_exit() {
  while (true) std::this_thread::sleep_for(std::chrono::hours(1));
}

// For a call to Python's C interface, which throws nothing. What is caught is the unwinding of pthread_exit.
template <class Call>
auto unless_thread_is_ended(const Call& call) {
  try {
    return call();
  } catch (...) {
    sleep_until_exit();
  }
}

}  // namespace

WithoutGil::WithoutGil() : was_finalising_(is_finalising()), state_(PyEval_SaveThread()) {
  releasing_guard = this;
  prepare_to_throw();
}

WithoutGil::~WithoutGil() {
  releasing_guard = nullptr;
  take_gil();
}

void WithoutGil::take_gil() const {
  // Some systems end a thread without unwinding it, and free a stack that the solve's other threads still
  // use.
  if (is_finalising() && !was_finalising_) sleep_until_exit();
  unless_thread_is_ended([this] { PyEval_RestoreThread(state_); });
}

WithGil::WithGil() : suspended_(std::exchange(releasing_guard, nullptr)) {
  if (suspended_ != nullptr) {
    suspended_->take_gil();
  } else {
    state_ = unless_thread_is_ended(PyGILState_Ensure);
  }
}

WithGil::~WithGil() {
  releasing_guard = suspended_;
  if (suspended_ != nullptr) {
    PyEval_SaveThread();
  } else {
    PyGILState_Release(state_);
  }
}

pybind11::object call_python(pybind11::handle function, const pybind11::tuple& arguments) {
  PyObject* result =
      unless_thread_is_ended([&] { return PyObject_CallObject(function.ptr(), arguments.ptr()); });
  if (result == nullptr) throw pybind11::error_already_set();
  return pybind11::reinterpret_steal<pybind11::object>(result);
}

}  // namespace dikin::bindings
