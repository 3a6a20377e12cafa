#include "rules/snort/run/tls_records.h"

#include <algorithm>

#include "rules/snort/rule.h"

namespace statelane::rules::snort {
namespace {

constexpr u8 kChangeCipher = 20, kHandshake = 22, kHeartbeat = 24;
constexpr std::size_t kRecordHead = 5, kMessageHead = 4;

u32 version_trait(u8 major, u8 minor) {
  return major == 3 && minor <= 3 ? TlsTraits::kSsl3 << minor : 0;
}

Bytes after(Bytes bytes, std::size_t count) { return bytes.subspan(std::min(count, bytes.size())); }

// A hello's version replaces `version`, since its record may name an older one.
u32 handshake_traits(Bytes messages, u32& version) {
  u32 traits = 0;
  while (messages.size() >= kMessageHead) {
    const u8 type = messages[0];
    if (type == 1 || type == 2) {
      traits |= type == 1 ? TlsTraits::kClientHello : TlsTraits::kServerHello;
      if (messages.size() >= kMessageHead + 2) version = version_trait(messages[4], messages[5]);
    }
    if (type == 12) traits |= TlsTraits::kServerKey;
    if (type == 16) traits |= TlsTraits::kClientKey;
    messages = after(messages, kMessageHead + (messages[1] << 16 | messages[2] << 8 | messages[3]));
  }
  return traits;
}

u32 ssl2_traits(Bytes record) {
  if (record[2] == 1) return TlsTraits::kSsl2 | TlsTraits::kClientHello;
  if (record[2] == 2) return TlsTraits::kSsl2 | TlsTraits::kClientKey;
  return record[2] == 4 ? TlsTraits::kSsl2 | TlsTraits::kServerHello : 0;
}

}  // namespace

u32 tls_traits_of(std::string_view bytes) noexcept {
  Bytes rest = bytes_of(bytes);
  if (rest.size() >= kRecordHead && rest[0] >= 0x80) return ssl2_traits(rest);
  u32 states = 0, version = 0;
  bool encrypted = false;
  while (rest.size() >= kRecordHead && rest[0] >= kChangeCipher && rest[0] <= kHeartbeat &&
         rest[1] == 3) {
    const std::size_t size =
        std::min<std::size_t>(kRecordHead + (rest[3] << 8 | rest[4]), rest.size());
    if (version == 0) version = version_trait(rest[1], rest[2]);
    encrypted |= rest[0] == kChangeCipher;
    if (rest[0] == kHandshake && !encrypted) {
      states |= handshake_traits(rest.subspan(kRecordHead, size - kRecordHead), version);
    }
    rest = rest.subspan(size);
  }
  return version | (version != 0 && states == 0 ? TlsTraits::kUnknown : states);
}

}  // namespace statelane::rules::snort
