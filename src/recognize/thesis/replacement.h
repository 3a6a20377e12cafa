// Chooses the slot that a state gets, of a fixed number. As in the thesis, slots are first filled
// in turn, and the policy only decides who leaves once all are taken.
//
// Slot s belongs to set s % sets, and the least recently used of the newcomer's set leaves. Direct
// mapping is the case of one slot a set, and LRU that of one set.
#pragma once

#include "recognize/observer.h"
#include "recognize/thesis/recipe.h"

namespace statelane::recognize {

class Replacement {
 public:
  Replacement(u32 slots, Policy policy, u32 ways) : slots_(slots) {
    if (policy == Policy::none || slots == 0) return;
    sets_ = policy == Policy::lru ? 1 : (slots + ways - 1) / ways;
    if (sets_ == slots) return;
    ring_.resize(slots + sets_);
    for (u32 node = 0; node < ring_.size(); ++node) {
      ring_[node] = {node, node, slots + node % sets_};
    }
  }

  [[nodiscard]] u32 slots() const noexcept { return slots_; }
  [[nodiscard]] u32 filled() const noexcept { return filled_; }

  void touch(u32 slot) noexcept {
    if (ring_.empty()) return;
    Node& node = ring_[slot];
    ring_[node.newer].older = node.older;
    ring_[node.older].newer = node.newer;
    node.newer = node.head;
    node.older = ring_[node.head].older;
    ring_[node.older].newer = slot;
    ring_[node.head].older = slot;
  }

  // Reports what touch() would read.
  void observe_touch(u32 slot, Observer& observer) const {
    if (ring_.empty()) return;
    const auto [newer, older, head] = ring_[slot];
    for (const u32 node : {slot, newer, older, head, ring_[head].older})
      observer.read_item(ring_, node);
  }

  // The slot for a newcomer, unless it is to stay out.
  [[nodiscard]] std::optional<u32> admit(u32 key) noexcept {
    u32 slot = filled_;
    if (filled_ < slots_) {
      ++filled_;
    } else if (sets_ == 0) {
      return std::nullopt;
    } else {
      slot = ring_.empty() ? key % sets_ : ring_[slots_ + key % sets_].newer;
    }
    touch(slot);
    return slot;
  }

 private:
  // The slots of a set form a ring with its head, which lies between the oldest and the newest.
  struct Node {
    u32 newer;
    u32 older;
    u32 head;
  };

  u32 slots_;
  u32 sets_ = 0;  // 0 if nobody ever leaves
  u32 filled_ = 0;
  std::vector<Node> ring_;  // the slots, and then the heads
};

}  // namespace statelane::recognize
