// Chooses for each rule the strings that must occur before it is worth evaluating.
#pragma once

#include <array>
#include <vector>

#include "inputs/capture/packet.h"
#include "rules/conditions/conditions.h"
#include "rules/snort/rule.h"

namespace statelane::rules::snort {

// What rules are evaluated on.
enum class UnitType : u8 {
  segment,   // a TCP packet
  datagram,  // a UDP packet
  other,     // any other packet, or a fragment
  stream,
  request,
  response,
  file,     // of mail or FTP
  message,  // of any other protocol
};
inline constexpr std::size_t kUnitTypeCount = static_cast<u8>(UnitType::message) + 1;

// No trigger is longer, so a scan of a stream need repeat only one byte less.
inline constexpr std::size_t kTriggerSize = 24;
inline constexpr std::size_t kScanOverlap = kTriggerSize - 1;

// Two neighbouring bytes, whatever their case. It is never 0.
[[nodiscard]] inline u16 pair_at(const char* bytes) noexcept { return load<u16>(bytes) | 0x2020; }

// Two bytes that a rule's payload has to hold. Testing them spares fetching the rule.
struct Guard {
  static constexpr u16 kAnywhere = 0xFFFF;

  u16 pair = 0;  // 0 if there are none
  u16 offset = kAnywhere;
};

// Where a rule or an atom is of use: a bit for each type, and above those one for each
// direction.
using Uses = u16;

[[nodiscard]] constexpr Uses uses_of(UnitType type, bool to_server) noexcept {
  return 1U << static_cast<u8>(type) | 1U << (kUnitTypeCount + to_server);
}

struct Triggers {
  // What is asked of each candidate, kept apart from the rules so that it stays in the cache.
  struct Entry {
    u32 header = 0;  // in `headers`
    Guard guard;
    Uses uses = 0;
    u8 rank = 0;  // rules are evaluated by this, and then in their order
  };
  struct Scan {
    BufferId buffer = kPayload;
    BufferKind kind = 0;

    friend bool operator==(const Scan&, const Scan&) = default;
  };
  // Its rules are in the order of evaluation.
  struct Plan {
    bool scans_raw = false;
    std::vector<Scan> scans;       // besides
    std::vector<u32> untriggered;  // the rules that have no trigger
    std::vector<u32> rules;        // all of this type
  };

  // The kind of all bytes as they were sent, and of bodies and files. So one scan of a stream
  // serves the rules about its packets and its HTTP messages too.
  static constexpr BufferKind kRaw = 0;

  explicit Triggers(const Rules& rules);

  [[nodiscard]] const Plan& operator[](UnitType type) const noexcept {
    return plans[static_cast<u8>(type)];
  }

  std::array<Plan, kUnitTypeCount> plans;
  std::vector<Entry> entries;
  std::vector<Header> headers;  // each once
  std::vector<Uses> atom_uses;
  Conditions conditions;  // it comes last, since making it fills the others

 private:
  [[nodiscard]] Conditions compile(const Rules& rules);
};

}  // namespace statelane::rules::snort
