// The application protocols that rules can ask for, and how a flow is known to speak one.
#pragma once

#include <optional>
#include <string_view>

#include "inputs/capture/packet.h"

namespace statelane::rules::snort {

enum class Service : u8 {
  unknown,
  http,
  tls,
  dns,
  ssh,
  smtp,
  pop3,
  imap,
  ftp,
  ftp_data,
  smb,
  sip,
  telnet,
  dhcp,
  ntp,
  snmp,
};

// A bit for each.
using Services = u32;
inline constexpr Services kAnyService = ~Services{0};

[[nodiscard]] constexpr Services only(Service service) noexcept {
  return Services{1} << static_cast<u8>(service);
}

// By the name that any dialect has for it.
[[nodiscard]] std::optional<Service> service_named(std::string_view name) noexcept;

// `first` is the beginning of what one side has sent.
[[nodiscard]] Service identify(const inputs::capture::Flow& flow,
                               inputs::capture::Direction direction, std::string_view first);

}  // namespace statelane::rules::snort
