// Giving up and taking the GIL, in a way that lets the program exit while a daemon thread is in the core.
//
// Once the interpreter is finalising, it ends any other thread that asks for the GIL, and does so by
// unwinding that thread's stack. C++ frames cannot survive this: their destructors would use Python without
// the GIL, or call std::terminate. So such a thread sleeps here until the process ends, as it does from
// Python 3.14 on.
#pragma once

#include <pybind11/pybind11.h>

namespace dikin::bindings {

// Releases the GIL for its lifetime. Use it in place of pybind11's gil_scoped_release.
class WithoutGil {
 public:
  WithoutGil();
  ~WithoutGil();
  WithoutGil(const WithoutGil&) = delete;
  WithoutGil& operator=(const WithoutGil&) = delete;

 private:
  friend class WithGil;
  void take_gil() const;

  bool was_finalising_;  // then this is the thread that finalises, and it may go on
  PyThreadState* state_;
};

// Holds the GIL for its lifetime, whether or not the thread held it before.
class WithGil {
 public:
  WithGil();
  ~WithGil();
  WithGil(const WithGil&) = delete;
  WithGil& operator=(const WithGil&) = delete;

 private:
  WithoutGil* suspended_;
  PyGILState_STATE state_{};
};

// Calls a Python function from within the core. Python code may give up the GIL and ask for it again.
pybind11::object call_python(pybind11::handle function, const pybind11::tuple& arguments = pybind11::tuple());

}  // namespace dikin::bindings
