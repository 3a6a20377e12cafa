// A deterministic machine that announces signals: strings that end, or rules that match.
#pragma once

#include <vector>

#include "automata/dfa.h"
#include "automata/list_numbers.h"

namespace statelane::circuit {

struct Machine {
  automata::Dfa dfa;  // with the start 0, and complete unless it reads backward; its final states
                      // mean nothing
  // By byte. If the machine looks at what follows a byte, by 256 times the follower's kind more.
  std::vector<u32> column_of;
  u32 signals = 0;
  automata::ListNumbers<u32> announcements;  // sets of signals; number 0 is the empty one
  std::vector<u32> announcement_of;          // by state
  // Only of a machine that detects strings: how many of the last bytes each state depends on.
  std::vector<u32> depth_of;
};

}  // namespace statelane::circuit
