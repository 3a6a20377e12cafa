// DNS, multicast DNS and LLMNR. Each question of a query is one message.
#include <vector>

#include "inputs/capture/protocol.h"
#include "inputs/capture/wire.h"

namespace statelane::inputs::capture {
namespace {

constexpr std::size_t kDnsHeader = 12, kLongestName = 255;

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

bool is_dns(const Flow& flow) noexcept {
  const auto serves = [](u16 port) { return port == 53 || port == 5353 || port == 5355; };
  return serves(flow.server.port) || serves(flow.client.port);
}

// A response gives no message.
void read_questions(Bytes message, const Emit& emit) {
  if (message.size() < kDnsHeader || (message[2] & 0x80) != 0) return;
  std::size_t at = kDnsHeader;
  for (unsigned left = be16(message, 4); left > 0; --left) {
    std::string name;
    const std::optional<std::size_t> end = read_name(message, at, name);
    if (!end || *end + 4 > message.size()) return;
    emit(std::array{bytes_of(name)});
    at = *end + 4;
  }
}

// Over TCP, each message has its length before it.
class DnsStream final : public StreamParser {
 public:
  void add(const StreamData& data, const Emit& emit) override {
    if (data.gap != 0) *this = {};
    const auto size = [this] { return seen_ < 2 ? 2 : 2 + std::size_t{be16(message_, 0)}; };
    for (Bytes rest = data.bytes; !rest.empty();) {
      const Bytes part = at_most(rest, size() - seen_);
      const Bytes kept = at_most(part, kKept - message_.size());
      message_.insert(message_.end(), kept.begin(), kept.end());
      seen_ += part.size();
      rest = rest.subspan(part.size());
      if (seen_ == size()) {
        read_questions(after(message_, 2), emit);
        *this = {};
      }
    }
  }

 private:
  // Questions come first, and a query has one or a few.
  static constexpr std::size_t kKept = 2048;

  std::vector<u8> message_;  // with its length before it
  std::size_t seen_ = 0;
};

Sign recognize_dns(const Opening& opening) {
  const bool fits = opening.is_tcp() ? opening.flow.server.port == 53
                                     : opening.uses(53) && opening.bytes.size() >= kDnsHeader;
  return fits ? Sign::port : Sign::none;
}

void parse_dns_datagram(const Flow& flow, Bytes payload, const Emit& emit) {
  if (is_dns(flow)) read_questions(payload, emit);
}

std::unique_ptr<StreamParser> open_dns_stream(const Flow& flow, Bytes /*piece*/) {
  return is_dns(flow) ? std::make_unique<DnsStream>() : nullptr;
}

constexpr BufferType kDnsBuffers[] = {
    // The name that is asked about, with dots between its labels.
    {.names = "dns.query dns_query dns.query.name dns.queries.rrname",
     .side = BufferType::Side::request,
     .part = "DNS name"},
};

}  // namespace

extern const Protocol kDns{.names = "dns",
                           .recognize = recognize_dns,
                           .buffers = kDnsBuffers,
                           .messages = "DNS queries",
                           .parse_datagram = parse_dns_datagram,
                           .open_stream = open_dns_stream};

}  // namespace statelane::inputs::capture
