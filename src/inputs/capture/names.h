// Finds the names in DNS queries and TLS hellos.
#pragma once

#include <string>
#include <vector>

#include "inputs/capture/packet.h"

namespace statelane::inputs::capture {

// DNS, multicast DNS or LLMNR.
[[nodiscard]] bool is_dns(const Flow& flow) noexcept;

// Adds the names of a query's questions. A response gives none.
void read_dns_names(Bytes message, std::vector<std::string>& names);

// One side of DNS over TCP.
class DnsStream {
 public:
  void add(const StreamData& data, std::vector<std::string>& names);

 private:
  // Questions come first, and a query has one or a few.
  static constexpr std::size_t kKept = 2048;

  std::vector<u8> message_;  // with its length before it
  std::size_t seen_ = 0;
};

// One side of any TCP connection. A hello may begin with any segment, as it does after STARTTLS.
class TlsStream {
 public:
  void add(const StreamData& data, std::vector<std::string>& names);

 private:
  std::vector<u8> records_;  // of a hello that is incomplete
  std::size_t wanted_ = 0;   // the size at which to look at them again
};

}  // namespace statelane::inputs::capture
