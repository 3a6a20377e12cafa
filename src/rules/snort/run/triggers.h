// Chooses for each rule the strings that must occur before it is worth evaluating.
#pragma once

#include <array>
#include <vector>

#include "inputs/capture/packet.h"
#include "rules/conditions/conditions.h"
#include "rules/snort/rule.h"

namespace statelane::rules::snort {

// When rules are evaluated.
enum class Occasion : u8 {
  segment,   // a TCP packet
  datagram,  // a UDP packet
  other,     // any other packet, or a fragment
  stream,
  request,
  response,
  file,  // of mail or FTP
  dns,
  tls,
};
inline constexpr std::size_t kOccasionCount = 9;

// No trigger is longer, so a scan of a stream need repeat only this much, less one.
inline constexpr std::size_t kTriggerSize = 24;

struct Triggers {
  struct Scan {
    BufferId buffer = kPayload;
    BufferKind kind = 0;

    friend bool operator==(const Scan&, const Scan&) = default;
  };
  struct Plan {
    std::vector<Scan> scans;
    std::vector<u32> untriggered;  // the rules that have no trigger
    std::vector<u32> rules;        // all of this occasion
  };

  // The kind of a packet's payload, and of a stream.
  static constexpr BufferKind kRaw = 0;

  explicit Triggers(const Rules& rules);

  [[nodiscard]] const Plan& operator[](Occasion occasion) const noexcept {
    return plans[static_cast<u8>(occasion)];
  }
  [[nodiscard]] bool applies(u32 rule, Occasion occasion) const noexcept {
    return (occasions[rule] >> static_cast<u8>(occasion) & 1) != 0;
  }

  std::array<Plan, kOccasionCount> plans;
  std::vector<u16> occasions;  // for each rule, a bit for each
  Conditions conditions;       // it comes last, since making it fills the others
};

}  // namespace statelane::rules::snort
