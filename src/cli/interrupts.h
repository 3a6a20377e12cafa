// Lets a search finish what it has read when SIGINT or SIGTERM arrives.
#pragma once

#include <array>
#include <csignal>

#include "statelane/search/searcher.h"

namespace statelane::cli {

// While it lives, the first such signal interrupts the searcher. A second one ends the process at
// once, and so does a search that has not finished ten seconds after the first. Only one may live.
class Interrupts {
 public:
  explicit Interrupts(Searcher& searcher) noexcept;
  Interrupts(const Interrupts&) = delete;
  Interrupts& operator=(const Interrupts&) = delete;
  // If a signal came, this ends the process by that signal, so that a shell sees what happened.
  ~Interrupts();

 private:
  std::array<struct sigaction, 2> previous_{};
};

}  // namespace statelane::cli
