// A progress bar on standard error for work that is timed: it has no thread, and is drawn only
// between the steps. It shows nothing unless that is a terminal.
#pragma once

#include <fmt/core.h>
#include <unistd.h>

#include "cli/console.h"
#include "cli/escape.h"

namespace statelane::cli {

class StepBar {
 public:
  StepBar() = default;
  StepBar(const StepBar&) = delete;
  StepBar& operator=(const StepBar&) = delete;
  ~StepBar() { hide(); }

  // `share` is from 0 to 1.
  void show(double share, std::string_view step) const {
    constexpr std::size_t kCells = 20;
    if (!terminal_) return;
    write_to_standard_error(fmt::format("{}[{:<{}}] {:3.0f}% {:.50}", kEraseLine,
                                        std::string(static_cast<std::size_t>(share * kCells), '='),
                                        kCells, share * 100, printable(step)));
  }

  void hide() const noexcept {
    if (terminal_) write_to_standard_error(kEraseLine);
  }

 private:
  static constexpr std::string_view kEraseLine = "\r\x1b[K";

  bool terminal_ = is_rich_terminal(STDERR_FILENO);
};

}  // namespace statelane::cli
