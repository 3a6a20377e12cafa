// Overrides of the engine's own choices, for tests and measurements. None changes the matches.
#pragma once

#include <cstddef>
#include <string_view>

namespace statelane::scan {

struct Tuning {
  // A forced filter takes every string that it can hold.
  enum class Filter { automatic, nibbles, grams };
  enum class Confirm { automatic, offset_sets, bitmaps, dfa, nfa };

  Filter filter = Filter::automatic;
  Confirm confirm = Confirm::automatic;
  bool learn = true;
  // Learn from the first bytes and again and again, whatever it costs.
  bool learn_eagerly = false;
  // The bytes that are filtered and confirmed at a time, from 1 up. 0 is the usual size.
  std::size_t window = 0;
  // One of instruction_sets(). Empty is the usual one.
  std::string_view instruction_set;
};

}  // namespace statelane::scan
