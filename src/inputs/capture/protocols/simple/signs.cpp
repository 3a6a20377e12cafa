// The protocols that are only recognised, so that a rule can be kept to their flows.
#include "inputs/capture/protocol.h"

namespace statelane::inputs::capture {
namespace {

constexpr Sign sign_if(bool fits, Sign sign) { return fits ? sign : Sign::none; }

bool has_at(const Opening& opening, std::size_t offset, std::string_view part) {
  return offset <= opening.bytes.size() && opening.bytes.substr(offset).starts_with(part);
}

bool is_greeting(const Opening& opening) {
  return opening.is_tcp() && opening.direction == Direction::to_client;
}

bool is_command(const Opening& opening, std::initializer_list<std::string_view> words) {
  return opening.is_tcp() && opening.direction == Direction::to_server && opening.opens_with(words);
}

Sign recognize_ssh(const Opening& opening) {
  return sign_if(opening.is_tcp() && has_at(opening, 0, "SSH-"), Sign::signature);
}

Sign recognize_smb(const Opening& opening) {
  const bool is_session = opening.flow.server.port == 139 && has_at(opening, 0, {"\x81\x00", 2});
  const bool fits = has_at(opening, 4, "\xFFSMB") || has_at(opening, 4, "\xFESMB") || is_session;
  return sign_if(opening.is_tcp() && fits, Sign::signature);
}

Sign recognize_telnet(const Opening& opening) {
  return sign_if(opening.is_tcp() && opening.opens_with({"\xFF\xFB", "\xFF\xFD"}), Sign::signature);
}

// Its magic cookie lies so far into a datagram that the port of DNS is the better sign.
Sign recognize_dhcp(const Opening& opening) {
  return sign_if(!opening.is_tcp() && has_at(opening, 236, "\x63\x82\x53\x63"), Sign::port);
}

Sign recognize_ntp(const Opening& opening) {
  return sign_if(!opening.is_tcp() && opening.uses(123), Sign::port);
}

Sign recognize_snmp(const Opening& opening) {
  const bool fits = (opening.uses(161) || opening.uses(162)) && has_at(opening, 0, "\x30");
  return sign_if(!opening.is_tcp() && fits, Sign::port);
}

Sign recognize_pop3(const Opening& opening) {
  if (is_greeting(opening)) return sign_if(has_at(opening, 0, "+OK"), Sign::text);
  const u16 port = opening.flow.server.port;
  return sign_if(port == 110 && is_command(opening, {"user ", "capa", "retr "}), Sign::text);
}

Sign recognize_imap(const Opening& opening) {
  return sign_if(is_greeting(opening) && opening.opens_with({"* ok", "* preauth"}), Sign::text);
}

Sign recognize_smtp(const Opening& opening) {
  const u16 port = opening.flow.server.port;
  const bool fits = is_greeting(opening)
                        ? has_at(opening, 0, "220") &&
                              (contains(opening.line, "SMTP") || port == 25 || port == 587)
                        : is_command(opening, {"helo ", "ehlo "}) ||
                              (port == 25 && is_command(opening, {"mail from:"}));
  return sign_if(fits, Sign::text);
}

Sign recognize_ftp(const Opening& opening) {
  const u16 port = opening.flow.server.port;
  const bool fits = is_greeting(opening)
                        ? has_at(opening, 0, "220") && (contains(opening.line, "FTP") || port == 21)
                        : port == 21 && is_command(opening, {"user ", "feat", "auth "});
  return sign_if(fits, Sign::text);
}

}  // namespace

extern const Protocol kSsh{"ssh", recognize_ssh};
extern const Protocol kSmb{"smb netbios-ssn", recognize_smb};
extern const Protocol kTelnet{"telnet", recognize_telnet};
extern const Protocol kDhcp{"dhcp", recognize_dhcp};
extern const Protocol kNtp{"ntp", recognize_ntp};
extern const Protocol kSnmp{"snmp", recognize_snmp};
extern const Protocol kPop3{"pop3", recognize_pop3};
extern const Protocol kImap{"imap", recognize_imap};
extern const Protocol kSmtp{"smtp", recognize_smtp};
extern const Protocol kFtp{"ftp", recognize_ftp};
// Its flows are known by the ports that FTP announces.
extern const Protocol kFtpData{"ftp-data"};

}  // namespace statelane::inputs::capture
