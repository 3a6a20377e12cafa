// Lets a caller interrupt long work that makes no callback, such as a scan without matches.
#pragma once

#include <utility>

namespace statelane {

// While one lives, its thread's calls of heartbeat() reach it. To interrupt, beat() throws
// something that is no Error, since those are taken for faults of the input.
class Heartbeat {
 public:
  Heartbeat() noexcept : outer_(std::exchange(current, this)) {}
  Heartbeat(const Heartbeat&) = delete;
  Heartbeat& operator=(const Heartbeat&) = delete;
  virtual ~Heartbeat() { current = outer_; }

 private:
  friend void heartbeat();
  virtual void beat() = 0;

  static inline thread_local Heartbeat* current = nullptr;
  Heartbeat* outer_;
};

// Long loops call it every few milliseconds or more often, where a callback could throw too.
inline void heartbeat() {
  if (Heartbeat::current != nullptr) Heartbeat::current->beat();
}

}  // namespace statelane
