// Overrides of the engine's own choices, for tests and measurements. None changes the matches.
#pragma once

#include <cstddef>
#include <string_view>

namespace statelane::scan {

struct Tuning {
  // A forced filter takes every string that it can hold.
  enum class Filter { automatic, nibbles, grams };
  // A forced method takes every rule that it can run.
  enum class Verify { automatic, programs, offset_sets, bitmaps, dfa, nfa };

  Filter filter = Filter::automatic;
  Verify verify = Verify::automatic;
  bool learn = true;
  // Makes a new plan after every window, whatever that costs.
  bool learn_eagerly = false;
  // Uses the database's plan, and publishes better ones there. Otherwise the plans are its own.
  bool share_plans = false;
  // The bytes that are filtered and verified at a time, from 1 up. 0 is the usual size.
  std::size_t window = 0;
  // One of instruction_sets(). Empty is the usual one.
  std::string_view instruction_set;

  [[nodiscard]] bool walks_all() const noexcept {
    return verify == Verify::dfa || verify == Verify::nfa;
  }
};

}  // namespace statelane::scan
