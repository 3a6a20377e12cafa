#include "rules/snort/services.h"

#include <algorithm>
#include <utility>

#include "rules/snort/text.h"

namespace statelane::rules::snort {
namespace {

using inputs::capture::Direction;
using inputs::capture::Flow;
using namespace std::string_view_literals;

constexpr std::pair<std::string_view, Service> kServiceNames[] = {
    {"http", Service::http},       {"http1", Service::http},        {"tls", Service::tls},
    {"ssl", Service::tls},         {"dns", Service::dns},           {"ssh", Service::ssh},
    {"smtp", Service::smtp},       {"pop3", Service::pop3},         {"imap", Service::imap},
    {"ftp", Service::ftp},         {"ftp-data", Service::ftp_data}, {"smb", Service::smb},
    {"netbios-ssn", Service::smb}, {"sip", Service::sip},           {"telnet", Service::telnet},
    {"dhcp", Service::dhcp},       {"ntp", Service::ntp},           {"snmp", Service::snmp},
};

bool opens_with(std::string_view text, std::initializer_list<std::string_view> words) {
  return std::any_of(words.begin(), words.end(),
                     [&](std::string_view word) { return begins(text, word); });
}

bool has_at(std::string_view text, std::size_t offset, std::string_view part) {
  return offset <= text.size() && text.substr(offset).starts_with(part);
}

bool is_sip(std::string_view line) {
  return line.starts_with("SIP/2.0 ") || line.ends_with(" SIP/2.0");
}

Service of_datagram(const Flow& flow, std::string_view first, std::string_view line) {
  const auto uses = [&](u16 port) { return flow.server.port == port || flow.client.port == port; };
  if (uses(53) && first.size() >= 12) return Service::dns;
  if (has_at(first, 236, "\x63\x82\x53\x63")) return Service::dhcp;
  if (uses(123)) return Service::ntp;
  if ((uses(161) || uses(162)) && first.starts_with('\x30')) return Service::snmp;
  return is_sip(line) ? Service::sip : Service::unknown;
}

Service of_greeting(u16 port, std::string_view line) {
  if (line.starts_with("+OK")) return Service::pop3;
  if (opens_with(line, {"* ok", "* preauth"})) return Service::imap;
  if (!line.starts_with("220")) return Service::unknown;
  if (line.find("SMTP") != std::string_view::npos || port == 25 || port == 587) {
    return Service::smtp;
  }
  return line.find("FTP") != std::string_view::npos || port == 21 ? Service::ftp : Service::unknown;
}

Service of_command(u16 port, std::string_view line) {
  if (opens_with(line, {"helo ", "ehlo "})) return Service::smtp;
  if (port == 25 && opens_with(line, {"mail from:"})) return Service::smtp;
  if (port == 110 && opens_with(line, {"user ", "capa", "retr "})) return Service::pop3;
  if (port == 21 && opens_with(line, {"user ", "feat", "auth "})) return Service::ftp;
  // A long request line may not have ended yet.
  const bool is_request = line.ends_with(" HTTP/1.1") || line.ends_with(" HTTP/1.0") ||
                          opens_with(line, {"get /", "post /", "head /", "put /"});
  return is_request ? Service::http : Service::unknown;
}

}  // namespace

std::optional<Service> service_named(std::string_view name) noexcept {
  return look_up(kServiceNames, name);
}

Service identify(const Flow& flow, Direction direction, std::string_view first) {
  const std::string_view line = first.substr(0, std::min(first.find('\r'), first.find('\n')));
  if (flow.protocol == inputs::capture::kUdp) return of_datagram(flow, first, line);
  if (flow.protocol != inputs::capture::kTcp) return Service::unknown;

  const u16 port = flow.server.port;
  if (opens_with(first, {"\x16\x03", "\x17\x03"})) return Service::tls;
  if (first.starts_with("HTTP/1.")) return Service::http;
  if (first.starts_with("SSH-")) return Service::ssh;
  if (has_at(first, 4, "\xFFSMB") || has_at(first, 4, "\xFESMB")) return Service::smb;
  if (port == 139 && first.starts_with("\x81\x00"sv)) return Service::smb;
  if (opens_with(first, {"\xFF\xFB", "\xFF\xFD"})) return Service::telnet;
  if (port == 53) return Service::dns;
  if (is_sip(line)) return Service::sip;
  return direction == Direction::to_client ? of_greeting(port, line) : of_command(port, line);
}

}  // namespace statelane::rules::snort
