// Guards against decompression bombs: it limits what an input may unpack to, by its own size.
#pragma once

#include "inputs/container.h"

namespace statelane::inputs {

// It outlives the readers that it gives.
class Expansion {
 public:
  // An input may give kAllowance bytes, and kRatio more for each of its own. Logs shrink to about
  // a twentieth, and a run of one byte to a thousandth in gzip.
  static constexpr u64 kAllowance = u64{1} << 30;
  static constexpr u64 kRatio = 200;
  // Each member counts as this many bytes more, so that the number of empty ones is limited too.
  static constexpr u64 kMemberCost = 1024;

  // With a ratio of 0 there is no limit.
  explicit Expansion(u64 ratio) noexcept : ratio_(ratio) {}

  // The bytes that are read through the result count towards the size of the input.
  [[nodiscard]] std::unique_ptr<Reader> credit(std::unique_ptr<Reader> input);
  // Counts the whole size at once, for an input that is read out of order.
  void credit(u64 size) noexcept { consumed_ += size; }
  // Makes the member's reader throw once the limit is passed.
  void meter(Member& member);

  [[nodiscard]] u64 consumed() const noexcept { return consumed_; }
  [[nodiscard]] bool exceeded() const noexcept { return exceeded_; }
  [[nodiscard]] std::string message() const;

 private:
  class Counted;

  void charge(u64 bytes) noexcept;

  u64 ratio_;
  u64 consumed_ = 0;
  u64 produced_ = 0;
  bool exceeded_ = false;
};

}  // namespace statelane::inputs
