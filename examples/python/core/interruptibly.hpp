#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <future>
#include <lllsat/core/stop.hpp>

namespace binding {

namespace py = pybind11;

/// Runs `call()` on a thread of its own, without the interpreter lock. This thread meanwhile looks
/// for signals, so Ctrl-C triggers `stop` and raises KeyboardInterrupt.
template <class Call>
auto interruptibly(lllsat::StopSource& stop, Call call) {
  auto result = std::async(std::launch::async, call);
  const auto is_done = [&] {
    const py::gil_scoped_release unlocked;
    return result.wait_for(std::chrono::milliseconds{50}) == std::future_status::ready;
  };
  while (!is_done()) {
    if (PyErr_CheckSignals() == 0) continue;
    stop.request_stop();
    const py::error_already_set raised;
    while (!is_done()) {
    }
    throw py::error_already_set{raised};
  }
  return result.get();
}

}  // namespace binding
