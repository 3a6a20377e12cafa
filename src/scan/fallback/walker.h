// Runs one rule over every byte, in time linear in the text whatever the pattern: as a lazy DFA
// while that fits its budget, else as a bit-parallel NFA, and as threads if starts are needed.
//
// Between calls its place is a list of NFA states, which any other walker of the rule can go on
// from.
#pragma once

#include <vector>

#include "scan/kernels/kernels.h"
#include "scan/pass/pass.h"
#include "simulate/lazy_dfa.h"
#include "simulate/thread_nfa.h"
#include "syntax/facts.h"

namespace statelane::scan {

using Threads = std::vector<simulate::Thread>;

struct End {
  std::size_t at;
  u64 start;  // in the input
};

class Walker {
 public:
  struct Stretch {
    std::size_t from = 0;
    std::size_t to = 0;  // at most one past the text's size
    std::size_t report_from = 0;
    bool searching = false;  // whether new matches may start
    std::size_t dfa_budget = 0;
  };

  Walker(Image image, u32 rule, const Kernels& kernels);

  // Moves `threads` over the stretch, and appends the matches that end in it.
  void advance(const Pass& pass, const Stretch& stretch, Threads& threads, std::vector<End>& ends);

  [[nodiscard]] u64 max_width() const noexcept { return max_width_; }
  [[nodiscard]] std::size_t states() const noexcept { return nfa_.states.size(); }
  [[nodiscard]] std::size_t memory() const noexcept;

 private:
  // The bytes that a DFA state is known to stay on.
  struct Loop {
    simulate::LazyDfa::State state{};
    u64 built = 0;
    ClassTest bytes{};
  };

  void note(std::size_t at);
  std::size_t run_dfa(std::size_t at, std::size_t end);
  std::size_t skip_loop(simulate::LazyDfa::State state, std::size_t at, std::size_t end);
  std::size_t run_nfa(std::size_t at, std::size_t end);
  void run_threads(Threads& threads);

  const Kernels& kernels_;
  automata::Nfa nfa_;
  simulate::BitNfa bits_;
  simulate::LazyDfa dfa_;
  std::optional<simulate::ThreadNfa> threaded_;
  std::optional<u64> width_;  // if starts are needed, and all matches are this long
  u64 max_width_ = 0;
  u64 dfa_rest_ = 0;  // the bytes until the DFA is tried again
  u64 built_when_cleared_ = 0;
  std::array<Loop, 16> loops_{};

  // Of the current call.
  const Pass* pass_ = nullptr;
  Stretch stretch_;
  std::vector<End>* ends_ = nullptr;
  std::vector<u32> states_;
  Threads next_;
  Threads usual_;
};

}  // namespace statelane::scan
