// Spares a gram filter the input that is of another kind than its keys: DNA or compressed data,
// say, under a list of words.
#pragma once

#include <optional>

#include "scan/filter/key.h"

namespace statelane::scan {

class Skipper {
 public:
  // Every key has `shortest` literal columns or more.
  void add(const Key& key, u32 shortest) noexcept;
  // After the last add().
  void finish() noexcept;

  // Moves `window.from` past bytes that no key consists of.
  void skip(const Kernels& kernels, std::span<const MaskedKey> keys, Window& window);
  // Lists the offsets where the bytes are in the ranges of the keys' first ones, if those are few.
  [[nodiscard]] std::optional<std::size_t> sift(const Kernels& kernels, const Window& window,
                                                Candidates& candidates);

 private:
  static constexpr u32 kColumns = 5;

  void review(Bytes text, std::span<const MaskedKey> keys);

  ClassTest absent_{};  // no key consists of these bytes alone
  u64 until_review_ = 0;
  NibbleProbes outline_{};  // high nibbles only; no probe if random bytes would often pass
  u64 until_trial_ = 0;
};

}  // namespace statelane::scan
