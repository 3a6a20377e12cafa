// Numbers lists of integers from 0, in the order in which they are first seen.
#pragma once

#include <algorithm>
#include <vector>

#include "support/bytes.h"

namespace statelane::automata {

template <class Item>
class ListNumbers {
 public:
  // `list` is not one of its own. A new one gets the number size().
  u32 number_of(std::span<const Item> list) {
    u64 mixed = list.size();
    for (const Item item : list) mixed = (std::rotl(mixed, 29) ^ item) * kGoldenRatio;
    const auto hash = static_cast<u32>(mixed >> 32);
    std::size_t at = hash & (slots_.size() - 1);
    for (; slots_[at].number != kFree; at = (at + 1) & (slots_.size() - 1)) {
      const Slot& slot = slots_[at];
      if (slot.hash == hash && std::ranges::equal((*this)[slot.number], list)) return slot.number;
    }
    slots_[at] = {hash, size()};
    items_.insert(items_.end(), list.begin(), list.end());
    starts_.push_back(static_cast<u32>(items_.size()));
    if (2 * std::size_t{size()} > slots_.size()) grow();
    return size() - 1;
  }

  [[nodiscard]] u32 size() const noexcept { return static_cast<u32>(starts_.size() - 1); }
  // Valid until the next new list.
  [[nodiscard]] std::span<const Item> operator[](u32 number) const noexcept {
    return items().subspan(starts_[number], starts_[number + 1] - starts_[number]);
  }
  // All the lists, one after another. The caller keeps them under 2^32 items.
  [[nodiscard]] std::span<const Item> items() const noexcept { return items_; }
  [[nodiscard]] u32 start_of(u32 number) const noexcept { return starts_[number]; }

 private:
  static constexpr u32 kFree = ~u32{0};

  struct Slot {
    u32 hash = 0;
    u32 number = kFree;
  };

  void grow() {
    std::vector<Slot> slots(2 * slots_.size());
    for (const Slot& slot : slots_) {
      if (slot.number == kFree) continue;
      std::size_t at = slot.hash & (slots.size() - 1);
      while (slots[at].number != kFree) at = (at + 1) & (slots.size() - 1);
      slots[at] = slot;
    }
    slots_ = std::move(slots);
  }

  std::vector<Item> items_;
  std::vector<u32> starts_{0};
  std::vector<Slot> slots_ = std::vector<Slot>(64);
};

}  // namespace statelane::automata
