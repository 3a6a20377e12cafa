#include "inputs/capture/packet.h"

#include <arpa/inet.h>

namespace statelane::inputs::capture {

std::string to_string(const Address& address) {
  const u8* bytes = address.bytes.data();
  if (address.is_v4()) {
    std::string text = std::to_string(bytes[12]);
    for (std::size_t at = 13; at < 16; ++at) text.append(".").append(std::to_string(bytes[at]));
    return text;
  }
  std::array<char, INET6_ADDRSTRLEN> text{};
  return inet_ntop(AF_INET6, bytes, text.data(), text.size());
}

std::string to_string(const Endpoint& endpoint) {
  std::string text = to_string(endpoint.address);
  if (endpoint.port == 0) return text;
  if (!endpoint.address.is_v4()) text = '[' + text + ']';
  return text + ':' + std::to_string(endpoint.port);
}

}  // namespace statelane::inputs::capture
