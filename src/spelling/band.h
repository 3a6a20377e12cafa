// The NFA of all strings within some errors of a word, as bits in one integer.
//
// After d characters with at most e errors, the NFA has passed d - e to d + e characters of the
// word. So only a band of 2k + 1 positions around d can be alive, however long the word is. Row e
// of the integer is that band for e errors, and its bit j stands for position d + j - k.
//
// Invariant: each row includes the one before it.
#pragma once

#include "support/bytes.h"

namespace statelane::spelling {

template <class Bits>
class Band {
 public:
  struct State {
    Bits alive = 0;
    Bits swapping = 0;  // these have read the second of two neighbours, and wait for the first
  };

  [[nodiscard]] static constexpr bool fits(u32 errors) noexcept {
    return (errors + 1) * (2 * errors + 1) <= 8 * sizeof(Bits);
  }

  explicit Band(u32 errors) noexcept : errors_(errors), width_(2 * errors + 1) {
    for (u32 row = 0; row <= errors; ++row) each_row_ |= Bits{1} << row * width_;
    all_ = first(width_);
  }

  // The first `count` positions of the band, in every row.
  [[nodiscard]] Bits first(std::size_t count) const noexcept {
    return ((Bits{1} << (count < width_ ? count : width_)) - 1) * each_row_;
  }

  [[nodiscard]] State start(Bits inside) const noexcept {
    return {with_deletions(each_row_ << errors_) & inside};
  }

  // `equal` has bit j if the word's character at that position is the one read. `inside` holds the
  // positions that the word has, in the next band.
  [[nodiscard]] State step(const State& from, u32 equal, Bits inside) const noexcept {
    const Bits matches = equal * each_row_;
    const Bits erred = from.alive << width_ & all_;
    const Bits exact = (from.alive & matches) | (from.swapping & matches << 1);
    return {with_deletions(exact | erred | erred >> 1) & inside, erred & matches >> 1};
  }

  // The bits of `equal` that lead further than a character which the word lacks.
  [[nodiscard]] u32 useful(const State& state) const noexcept {
    return static_cast<u32>((state.alive | state.swapping >> 1) >> errors_ * width_) &
           ((1U << width_) - 1);
  }
  // Whether one more error is allowed.
  [[nodiscard]] bool has_slack(const State& state) const noexcept {
    return (state.alive & ((Bits{1} << errors_ * width_) - 1)) != 0;
  }

  // The fewest errors with which bit `position` is alive; more than k if it is not.
  [[nodiscard]] u32 errors_at(const State& state, std::size_t position) const noexcept {
    if (position >= width_) return errors_ + 1;
    u32 row = errors_ + 1;
    while (row > 0 && (state.alive >> ((row - 1) * width_ + position) & 1) != 0) --row;
    return row;
  }

 private:
  [[nodiscard]] Bits with_deletions(Bits alive) const noexcept {
    for (u32 row = 0; row < errors_; ++row) alive |= alive << (width_ + 1);
    return alive;
  }

  u32 errors_;
  u32 width_;
  Bits each_row_ = 0;  // the lowest bit of each
  Bits all_ = 0;
};

}  // namespace statelane::spelling
