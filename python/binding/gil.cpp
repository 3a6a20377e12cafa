#include "gil.h"

#include <unistd.h>

#include <ctime>

namespace statelane::python {

void wait_for_exit() noexcept {
  while (true) pause();
}

void call_back(py::handle function, py::handle argument) {
  const auto result = py::reinterpret_steal<py::object>(
      call_interpreter(PyObject_CallOneArg, function.ptr(), argument.ptr()));
  if (!result) throw py::error_already_set();
}

Unlocked::~Unlocked() {
  if (thread_ != nullptr) call_interpreter(PyEval_RestoreThread, thread_);
}

void Unlocked::beat() {
  constexpr long long kInterval = 100;
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC_COARSE, &time);
  const long long now = time.tv_sec * 1000LL + time.tv_nsec / 1000000;
  if (next_pause_ == 0) next_pause_ = now + kInterval;
  if (now < next_pause_) return;
  next_pause_ = now + kInterval;
  const Locked locked;
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  on_pause();
}

}  // namespace statelane::python
