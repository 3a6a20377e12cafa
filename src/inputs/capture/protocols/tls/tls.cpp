// TLS and SSL, on any port. The server name of a client's hello is one message.
#include <algorithm>
#include <vector>

#include "inputs/capture/protocol.h"
#include "inputs/capture/wire.h"

namespace statelane::inputs::capture {
namespace {

constexpr u8 kChangeCipher = 20, kHandshakeRecord = 22, kHeartbeat = 24, kClientHelloType = 1;
constexpr std::size_t kRecordHeader = 5, kHandshakeHeader = 4, kLongestHello = 64 << 10;
// The flags. Those of the later versions follow kSsl3.
constexpr u32 kClientHello = 1, kServerHello = 2, kClientKey = 4, kServerKey = 8, kOtherState = 16,
              kSsl2 = 32, kSsl3 = 64;

// Takes a field that has its length before it in `width` bytes, or as much of it as there is.
Bytes take_field(Bytes& bytes, std::size_t width) noexcept {
  if (bytes.size() < width) return bytes = {};
  const Bytes field = at_most(bytes.subspan(width), width == 1 ? bytes[0] : be16(bytes, 0));
  bytes = bytes.subspan(width + field.size());
  return field;
}

Bytes server_name(Bytes hello) noexcept {
  Bytes rest = after(hello, kHandshakeHeader + 2 + 32);  // the version and the random bytes
  take_field(rest, 1);                                   // the session
  take_field(rest, 2);                                   // cipher suites
  take_field(rest, 1);                                   // compression methods
  for (Bytes extensions = take_field(rest, 2); extensions.size() >= 4;) {
    const u16 type = be16(extensions, 0);
    extensions = extensions.subspan(2);
    Bytes value = take_field(extensions, 2);
    if (type != 0) continue;
    Bytes entry = after(take_field(value, 2), 1);
    return take_field(entry, 2);
  }
  return {};
}

bool may_begin_hello(Bytes bytes) noexcept {
  return bytes[0] == kHandshakeRecord && (bytes.size() < 2 || bytes[1] == 3) &&
         (bytes.size() <= kRecordHeader || bytes[kRecordHeader] == kClientHelloType);
}

// Joins the records' content in `hello`. Returns the least number of bytes that it still lacks.
std::size_t join_records(Bytes records, std::vector<u8>& hello) {
  for (;;) {
    std::size_t lacking = kHandshakeHeader - hello.size();
    if (hello.size() >= kHandshakeHeader) {
      const std::size_t size = kHandshakeHeader + (be32(hello, 0) & 0xFFFFFFU);
      lacking = size > kLongestHello ? 0 : less_or_zero(size, hello.size());
    }
    if (lacking == 0 || (!records.empty() && records[0] != kHandshakeRecord)) return 0;
    if (records.size() <= kRecordHeader) return lacking;
    records = records.subspan(3);
    const Bytes content = take_field(records, 2);
    if (content.empty()) return 0;
    hello.insert(hello.end(), content.begin(), content.end());
  }
}

// A hello may begin with any segment, as it does after STARTTLS.
class TlsStream final : public StreamParser {
 public:
  void add(const StreamData& data, const Emit& emit) override {
    if (data.gap != 0) *this = {};
    if (records_.empty() && !may_begin_hello(data.bytes)) return;
    records_.insert(records_.end(), data.bytes.begin(), data.bytes.end());
    if (may_begin_hello(records_)) {
      if (records_.size() < wanted_) return;
      std::vector<u8> hello;
      const std::size_t lacking = join_records(records_, hello);
      wanted_ = records_.size() + lacking;
      if (lacking != 0) return;
      if (const Bytes name = server_name(hello); !name.empty()) emit(std::array{name});
    }
    *this = {};
  }

 private:
  std::vector<u8> records_;  // of a hello that is incomplete
  std::size_t wanted_ = 0;   // the size at which to look at them again
};

u32 version_flag(u8 major, u8 minor) { return major == 3 && minor <= 3 ? kSsl3 << minor : 0; }

// A hello's version replaces `version`, since its record may name an older one.
u32 handshake_flags(Bytes messages, u32& version) {
  u32 flags = 0;
  while (messages.size() >= kHandshakeHeader) {
    const u8 type = messages[0];
    if (type == 1 || type == 2) {
      flags |= type == 1 ? kClientHello : kServerHello;
      if (messages.size() >= kHandshakeHeader + 2) version = version_flag(messages[4], messages[5]);
    }
    if (type == 12) flags |= kServerKey;
    if (type == 16) flags |= kClientKey;
    messages =
        after(messages, kHandshakeHeader + (messages[1] << 16 | messages[2] << 8 | messages[3]));
  }
  return flags;
}

u32 ssl2_flags(Bytes record) {
  if (record[2] == 1) return kSsl2 | kClientHello;
  if (record[2] == 2) return kSsl2 | kClientKey;
  return record[2] == 4 ? kSsl2 | kServerHello : 0;
}

// The flags of the records that the payload begins with.
u32 tls_flags(const View& payload) {
  if (payload.skipped != 0) return 0;
  Bytes rest = bytes_of(payload.bytes);
  if (rest.size() >= kRecordHeader && rest[0] >= 0x80) return ssl2_flags(rest);
  u32 states = 0, version = 0;
  bool encrypted = false;
  while (rest.size() >= kRecordHeader && rest[0] >= kChangeCipher && rest[0] <= kHeartbeat &&
         rest[1] == 3) {
    const std::size_t size =
        std::min<std::size_t>(kRecordHeader + (rest[3] << 8 | rest[4]), rest.size());
    if (version == 0) version = version_flag(rest[1], rest[2]);
    encrypted |= rest[0] == kChangeCipher;
    if (rest[0] == kHandshakeRecord && !encrypted) {
      states |= handshake_flags(rest.subspan(kRecordHeader, size - kRecordHeader), version);
    }
    rest = rest.subspan(size);
  }
  return version | (version != 0 && states == 0 ? kOtherState : states);
}

Sign recognize_tls(const Opening& opening) {
  const bool fits = opening.bytes.starts_with("\x16\x03") || opening.bytes.starts_with("\x17\x03");
  return opening.is_tcp() && fits ? Sign::signature : Sign::none;
}

std::unique_ptr<StreamParser> open_tls_stream(const Flow& /*flow*/, Bytes piece) {
  return may_begin_hello(piece) ? std::make_unique<TlsStream>() : nullptr;
}

constexpr BufferType kTlsBuffers[] = {{.names = "tls.sni tls_sni"}};

constexpr std::pair<std::string_view, u32> kTlsFlags[] = {
    {"client_hello", kClientHello},
    {"server_hello", kServerHello},
    {"client_keyx", kClientKey},
    {"server_keyx", kServerKey},
    {"unknown", kOtherState},
    {"sslv2", kSsl2},
    {"sslv3", kSsl3},
    {"tls1.0", kSsl3 << 1},
    {"tls1.1", kSsl3 << 2},
    {"tls1.2", kSsl3 << 3},
    {"tls1.3", 0},
};
constexpr FlagSet kTlsFlagSets[] = {
    {"ssl_version ssl_state", "a version or a state of TLS", kTlsFlags, tls_flags}};

}  // namespace

extern const Protocol kTls{.names = "tls ssl",
                           .recognize = recognize_tls,
                           .buffers = kTlsBuffers,
                           .flag_sets = kTlsFlagSets,
                           .messages = "TLS server names",
                           .open_stream = open_tls_stream,
                           .is_opaque = true};

}  // namespace statelane::inputs::capture
