// The stage that walks automata through the windows of a pass: those of the rules that ran over
// their budget or have nothing to filter for, and the partial matches that a stream cannot carry
// otherwise.
#pragma once

#include <vector>

#include "scan/fallback/automata.h"

namespace statelane::scan {

class Fallback {
 public:
  Fallback(Automata& automata, Outputs& out) : automata_(automata), out_(out) {}

  void begin() noexcept { active_ = 0; }

  // Goes on with partial matches at the floor, sorted by rule. Throws FormatError.
  void resume(const Pass& pass, std::span<const Carried> carried);
  void take_over(const Pass& pass, Overrun overrun);
  // Makes a rule that is being walked stay so for the rest of the pass.
  void keep_walking(const Pass& pass, u32 rule) noexcept;
  // Walks to the end of the current window.
  void advance(const Pass& pass) {
    if (active_ != 0) advance_all(pass);
  }
  [[nodiscard]] bool is_idle() const noexcept { return active_ == 0; }

  [[nodiscard]] std::size_t memory() const noexcept;

 private:
  struct Walk {
    u32 rule = 0;
    bool searching = false;  // whether new matches may start
    std::size_t at = 0;
    std::size_t until = 0;
    Threads threads;
  };

  Walk& spare_walk(u32 rule, bool searching, std::size_t at);
  void advance_all(const Pass& pass);
  void advance_to_window_end(const Pass& pass, Walk& walk);
  void move(const Pass& pass, Walk& walk, std::size_t to);

  Automata& automata_;
  Outputs& out_;
  std::vector<Walk> walks_;  // the first active_; the rest keep their memory
  std::size_t active_ = 0;
};

}  // namespace statelane::scan
