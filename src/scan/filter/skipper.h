// Spares a gram filter the input that is of another kind than its keys: DNA or compressed data,
// say, under a list of words.
#pragma once

#include <optional>

#include "scan/filter/key.h"

namespace statelane::scan {

class Skipper {
 public:
  struct State {
    ClassTest absent{};  // no key consists of these bytes alone
    u64 until_review = 0;
    u64 until_trial = 0;
  };

  // Every key has `shortest` literal columns or more.
  void add(const Key& key, u32 shortest) noexcept;
  // After the last add().
  void finish() noexcept;

  // Moves `window.from` past bytes that no key consists of.
  static void skip(const Kernels& kernels, std::span<const MaskedKey> keys, State& state,
                   Window& window);
  // Lists the offsets where the bytes are in the ranges of the keys' first ones, if those are few.
  [[nodiscard]] std::optional<std::size_t> sift(const Kernels& kernels, const Window& window,
                                                State& state, Candidates& candidates) const;

 private:
  static constexpr u32 kColumns = 5;

  static void review(Bytes text, std::span<const MaskedKey> keys, State& state);

  NibbleProbes outline_{};  // high nibbles only; no probe if random bytes would often pass
};

}  // namespace statelane::scan
