// What a rule can ask without a payload: who sends to whom, the fields of a packet, and flowbits.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "inputs/capture/packet.h"
#include "rules/snort/rule.h"

namespace statelane::rules::snort {

// A value for each Fact of a packet; negative where the packet has no such field.
struct Facts {
  std::array<i64, kPacketFactCount> values{};

  [[nodiscard]] static Facts of(const capture::Packet& packet) noexcept;
  [[nodiscard]] i64& operator[](Fact fact) noexcept { return values[static_cast<u8>(fact)]; }
};

// The flowbits of one flow.
class Bits {
 public:
  [[nodiscard]] bool is_set(u32 number) const noexcept;
  // The number of the last packet that changed one of these bits; 0 if none has.
  [[nodiscard]] u64 last_change(const std::vector<u32>& numbers) const noexcept;
  // Returns whether any bit changed.
  bool change(const std::vector<BitChange>& changes, u64 packet);

 private:
  struct Bit {
    u32 number = 0;
    bool on = false;
    u64 since = 0;
  };

  std::vector<Bit> bits_;  // those that were ever touched
};

// Who sends the bytes at hand to whom.
struct Context {
  Context(const capture::Endpoint& from, const capture::Endpoint& to, u8 protocol);

  [[nodiscard]] bool fits(const Header& header) const noexcept;

  capture::Endpoint source, destination;
  u128 source_number, destination_number;
  u8 ip_protocol;
  Transport transport;
  bool has_ports;
  u64 flow = 0;  // its number; 0 if there is none
  bool to_server = false, established = false;
  Service service = Service::unknown;
  std::array<u64, 2> sent{};  // in the stream, by the client and by the server
};

}  // namespace statelane::rules::snort
