// What rules are being evaluated on, and its buffers. Each is made when it is first asked for.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "inputs/capture/messages.h"
#include "rules/snort/buffers.h"

namespace statelane::rules::snort {

class Subject {
 public:
  // They last until the next show().
  struct Parts {
    std::optional<View> payload;  // that of an HTTP message is made from it
    const inputs::capture::Packet* packet = nullptr;
    const inputs::capture::HttpMessage* http = nullptr;
    Field field = Field::payload;  // file, dns_query or tls_name
    View view;                     // of that field
  };

  explicit Subject(std::span<const Buffer> buffers) : buffers_(buffers), slots_(buffers.size()) {}

  void show(const Parts& parts) noexcept {
    parts_ = parts;
    ++round_;
  }
  // Null if there is no such buffer here.
  [[nodiscard]] const View* get(BufferId id) {
    if (id == kPayload && parts_.payload) return &*parts_.payload;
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
  [[nodiscard]] std::optional<View> find(const Buffer& buffer, std::string& storage) const;

  std::span<const Buffer> buffers_;
  std::vector<Slot> slots_;
  Parts parts_;
  u64 round_ = 1;
  std::string scratch_;
};

}  // namespace statelane::rules::snort
