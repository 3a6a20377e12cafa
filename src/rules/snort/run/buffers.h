// The buffers of the unit that rules are being evaluated on. Each is made when it is first asked
// for.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "rules/snort/rule.h"

namespace statelane::rules::snort {

class Buffers {
 public:
  explicit Buffers(std::span<const Buffer> buffers) : buffers_(buffers), slots_(buffers.size()) {}

  // What the unit points to lasts until the next call.
  void show(const capture::Unit& unit) noexcept {
    unit_ = unit;
    ++round_;
  }
  // Null if there is no such buffer here.
  [[nodiscard]] const View* get(BufferId id) {
    if (id == kPayload && unit_.payload) return &*unit_.payload;
    Slot& slot = slots_[id];
    if (slot.round != round_) fill(buffers_[id], slot);
    return slot.view ? &*slot.view : nullptr;
  }

 private:
  struct Slot {
    u64 round = 0;
    std::optional<View> view;
    std::string storage;
  };

  void fill(const Buffer& buffer, Slot& slot);

  std::span<const Buffer> buffers_;
  std::vector<Slot> slots_;
  capture::Unit unit_;
  u64 round_ = 1;
  std::string scratch_;
};

}  // namespace statelane::rules::snort
