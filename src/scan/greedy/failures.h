// The places where the backtracker has failed: pairs of a step and a position.
#pragma once

#include <vector>

#include "support/bytes.h"

namespace statelane::scan::greedy {

// A hash table of bitmaps, because few steps fail at all, and those at many neighbouring positions.
// It forgets everything when it is full, which costs time but changes no match.
class Failures {
 public:
  [[nodiscard]] bool has(u32 step, std::size_t at) const noexcept {
    return used_ != 0 && ((slots_[find(step, at / 64)].bits >> (at % 64)) & 1) != 0;
  }

  void add(u32 step, std::size_t at) {
    if (2 * used_ >= slots_.size()) grow();
    Slot& slot = slots_[find(step, at / 64)];
    if (slot.bits == 0) ++used_;
    slot = {slot.bits | u64{1} << (at % 64), at / 64, step};
  }

  // Frees the memory too.
  void clear() noexcept { *this = {}; }

 private:
  struct Slot {
    u64 bits = 0;  // 0: the slot is free
    std::size_t word = 0;
    u32 step = 0;
  };

  static constexpr std::size_t kFewestSlots = 64;
  static constexpr std::size_t kMostSlots = std::size_t{1} << 21;

  [[nodiscard]] std::size_t find(u32 step, std::size_t word) const noexcept {
    std::size_t index = ((word + step * 0xD6E8FEB86659FD93) * 0x9E3779B97F4A7C15) >> 40;
    for (;; ++index) {
      index &= slots_.size() - 1;
      const Slot& slot = slots_[index];
      if (slot.bits == 0 || (slot.word == word && slot.step == step)) return index;
    }
  }

  void grow() {
    if (slots_.size() == kMostSlots) clear();
    std::vector<Slot> old(slots_.empty() ? kFewestSlots : 2 * slots_.size());
    old.swap(slots_);
    for (const Slot& slot : old) {
      if (slot.bits != 0) slots_[find(slot.step, slot.word)] = slot;
    }
  }

  std::vector<Slot> slots_;
  std::size_t used_ = 0;
};

}  // namespace statelane::scan::greedy
