#include "inputs/capture/names.h"

#include <algorithm>
#include <optional>

#include "inputs/capture/wire.h"

namespace statelane::inputs::capture {
namespace {

constexpr std::size_t kDnsHeader = 12, kLongestName = 255;
constexpr u8 kHandshakeRecord = 22, kClientHello = 1;
constexpr std::size_t kRecordHeader = 5, kHandshakeHeader = 4, kLongestHello = 64 << 10;

// Returns where the name ends in the question, or nothing if it is malformed.
std::optional<std::size_t> read_name(Bytes message, std::size_t at, std::string& name) {
  std::optional<std::size_t> end;
  for (std::size_t steps = 0; at < message.size() && steps <= kLongestName; ++steps) {
    const u8 size = message[at];
    if (size == 0) return end.value_or(at + 1);
    if (size >= 0xC0 && at + 2 <= message.size()) {
      end = end.value_or(at + 2);
      at = be16(message, at) & 0x3FFFU;
      continue;
    }
    if (size > 63 || at + 1 + size > message.size() || name.size() > kLongestName) break;
    if (!name.empty()) name += '.';
    name += text_of(message.subspan(at + 1, size));
    at += 1 + size;
  }
  return std::nullopt;
}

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
         (bytes.size() <= kRecordHeader || bytes[kRecordHeader] == kClientHello);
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

}  // namespace

bool is_dns(const Flow& flow) noexcept {
  const auto serves = [](u16 port) { return port == 53 || port == 5353 || port == 5355; };
  return serves(flow.server.port) || serves(flow.client.port);
}

void read_dns_names(Bytes message, std::vector<std::string>& names) {
  if (message.size() < kDnsHeader || (message[2] & 0x80) != 0) return;
  std::size_t at = kDnsHeader;
  for (unsigned left = be16(message, 4); left > 0; --left) {
    std::string name;
    const std::optional<std::size_t> end = read_name(message, at, name);
    if (!end || *end + 4 > message.size()) return;
    names.push_back(std::move(name));
    at = *end + 4;
  }
}

void DnsStream::add(const StreamData& data, std::vector<std::string>& names) {
  if (data.gap != 0) *this = {};
  const auto size = [this] { return seen_ < 2 ? 2 : 2 + std::size_t{be16(message_, 0)}; };
  for (Bytes rest = data.bytes; !rest.empty();) {
    const Bytes part = at_most(rest, size() - seen_);
    const Bytes kept = at_most(part, kKept - message_.size());
    message_.insert(message_.end(), kept.begin(), kept.end());
    seen_ += part.size();
    rest = rest.subspan(part.size());
    if (seen_ == size()) {
      read_dns_names(after(message_, 2), names);
      *this = {};
    }
  }
}

void TlsStream::add(const StreamData& data, std::vector<std::string>& names) {
  if (data.gap != 0) *this = {};
  if (records_.empty() && !may_begin_hello(data.bytes)) return;
  records_.insert(records_.end(), data.bytes.begin(), data.bytes.end());
  if (may_begin_hello(records_)) {
    if (records_.size() < wanted_) return;
    std::vector<u8> hello;
    const std::size_t lacking = join_records(records_, hello);
    wanted_ = records_.size() + lacking;
    if (lacking != 0) return;
    if (const Bytes name = server_name(hello); !name.empty()) names.emplace_back(text_of(name));
  }
  *this = {};
}

}  // namespace statelane::inputs::capture
