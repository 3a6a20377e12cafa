// Runs the library without the interpreter's lock, and gets back to Python from there.
#pragma once

#include <memory>
#include <vector>

#include "module.h"
#include "support/heartbeat.h"

namespace statelane::python {

// Python ends a daemon thread that asks for the lock during shutdown by unwinding its stack, which
// would abort the process here. Such a thread waits for the exit, as it does from Python 3.14.
[[noreturn]] void wait_for_exit() noexcept;

template <class Function, class... Arguments>
auto call_interpreter(Function function, Arguments... arguments) {
  try {
    return function(arguments...);
  } catch (...) {
    wait_for_exit();
  }
}

// Holds the lock, on any thread, whether or not it did before.
class Locked {
 public:
  Locked() : state_(call_interpreter(PyGILState_Ensure)) {}
  Locked(const Locked&) = delete;
  Locked& operator=(const Locked&) = delete;
  ~Locked() { PyGILState_Release(state_); }

 private:
  PyGILState_STATE state_;
};

// Calls a Python function. The lock is held.
void call_back(py::handle function, py::handle argument);

// Lets go of the lock while it lives, and takes it now and then to run signal handlers, whose
// exceptions end the work.
class Unlocked : public Heartbeat {
 public:
  // Getting the lock back from a busy thread takes milliseconds, so brief work keeps it.
  explicit Unlocked(bool brief = false) noexcept : thread_(brief ? nullptr : PyEval_SaveThread()) {}
  ~Unlocked() override;

 private:
  void beat() override;
  // Called with the lock at each such time.
  virtual void on_pause() {}

  PyThreadState* thread_;
  long long next_pause_ = 0;  // in milliseconds
};

// Idle scanners and the like. Each call takes one, so threads and callbacks never share one. The
// interpreter's lock guards it.
template <class Worker>
class Pool {
 public:
  // Empty if there was none. What it holds at its end goes to the pool.
  class Lease {
   public:
    explicit Lease(Pool& pool) : pool_(pool) {
      if (pool.idle_.empty()) return;
      worker_ = std::move(pool.idle_.back());
      pool.idle_.pop_back();
    }
    Lease(const Lease&) = delete;
    Lease& operator=(const Lease&) = delete;
    ~Lease() {
      if (worker_) pool_.idle_.push_back(std::move(worker_));
    }

    // This needs no lock.
    template <class... Arguments>
    Worker& get(const Arguments&... arguments) {
      if (!worker_) worker_ = std::make_unique<Worker>(arguments...);
      return *worker_;
    }
    [[nodiscard]] bool ready() const noexcept { return worker_ != nullptr; }

   private:
    Pool& pool_;
    std::unique_ptr<Worker> worker_;
  };

 private:
  std::vector<std::unique_ptr<Worker>> idle_;
};

}  // namespace statelane::python
