// A Snort or Suricata rule, with its variables resolved and its options compiled to conditions.
#pragma once

#include <deque>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "inputs/capture/protocol.h"
#include "rules/conditions/regex.h"
#include "rules/conditions/sequence.h"
#include "rules/snort/intervals.h"
#include "rules/words.h"

namespace statelane::rules::snort {

namespace capture = inputs::capture;
using capture::BufferType;
using capture::Service;
using inputs::View;
using namespace words;

enum class Dialect : u8 { snort2, snort3, suricata };

// A bit for each service.
using Services = u64;
static_assert(capture::kServiceLimit <= std::numeric_limits<Services>::digits);
inline constexpr Services kAnyService = ~Services{0};

[[nodiscard]] constexpr Services only(Service service) noexcept {
  return Services{1} << static_cast<u8>(service);
}

// What a rule can have done to a buffer before it looks at it.
enum class Transform : u8 {
  dot_prefix,
  strip_whitespace,
  compress_whitespace,
  lower_case,
  upper_case,
  url_decode,
  lower_case_names,  // of header lines
  path,              // of a URI
  query,
};

// A buffer of some protocol, as a rule asks for it.
struct Buffer {
  // The name is one that a protocol has registered.
  [[nodiscard]] static Buffer named(std::string_view name) {
    const BufferType* type = capture::buffer_named(name);
    return {type, std::string(type->argument)};
  }
  [[nodiscard]] bool is(std::string_view name) const noexcept { return among(name, type->names); }

  const BufferType* type = nullptr;
  std::string argument;
  std::vector<Transform> transforms;

  friend bool operator==(const Buffer&, const Buffer&) = default;
};

inline constexpr BufferId kPayload = 0;
// The result of `base64_decode`, which the evaluator itself holds.
inline constexpr BufferType kBase64Data{"base64_data", BufferType::Layer::payload};

// What conditions ask about a packet and its flow.
enum class Fact : u8 {
  dsize,
  ttl,
  tos,
  id,
  fragment_offset,
  fragment_bits,
  ip_options,  // a bit for each number of an option
  ip_protocol,
  same_ip,
  fragmented,
  tcp_flags,
  seq,
  ack,
  window,
  icmp_type,
  icmp_code,
  icmp_id,
  icmp_seq,
  // These take an argument.
  flowbit,  // its number
  sent,     // the bytes of a TCP stream: 0 for the client's, and 1 for the server's
  flags,    // of the payload: an index into Rules::flag_sets
};
inline constexpr std::size_t kPacketFactCount = static_cast<u8>(Fact::flowbit);

inline constexpr u32 kMoreFragments = 1, kDontFragment = 2, kReservedBit = 4;

struct BitChange {
  enum class Kind : u8 { set, unset, toggle, reset };

  Kind kind = Kind::set;
  u32 bit = 0;
};

// Lets only some of a rule's matches become alerts.
struct Filter {
  enum class Kind : u8 { limit, threshold, both, detection, suppress };
  enum class Track : u8 { source, destination, pair, either, flow, rule };

  Kind kind = Kind::limit;
  Track track = Track::rule;
  i64 count = 0;
  i64 seconds = 0;
  const Intervals* addresses = nullptr;  // whose alerts are suppressed
};

enum class Transport : u8 { any, tcp, udp, icmp };

struct Header {
  Transport transport = Transport::any;
  bool both_ways = false;
  const Intervals* source = nullptr;
  const Intervals* source_ports = nullptr;
  const Intervals* destination = nullptr;
  const Intervals* destination_ports = nullptr;
  Services services = kAnyService;  // the flow must have one of them
  Services instead_of_ports = 0;    // on flows of these, any port will do
  bool to_server = true, to_client = true;
  bool established = true, not_established = true;

  friend auto operator<=>(const Header&, const Header&) = default;
};

// What a rule is evaluated on. `payload` is the stream of TCP, and the packet of all else. `file`
// is an HTTP message, a mail attachment or an FTP transfer. `message` is one of Rule::protocol.
enum class Scope : u8 { packet, payload, http, file, message };

struct Rule {
  Header header;
  Scope scope = Scope::packet;
  const capture::Protocol* protocol = nullptr;
  // All three must hold. The first two may be empty.
  Expression packet_test;
  Expression flow_test;
  Sequence payload;
  std::vector<u32> tested_bits;
  bool tests_fragments = false;  // it asks about the flags or the offset of a fragment
  // More data may undo a match, so in a stream its alert waits until the sender has finished.
  bool revocable = false;
  bool reads_body = false;

  bool passes = false;  // its action is `pass`
  bool silent = false;
  std::vector<BitChange> bit_changes;
  std::vector<Filter> filters;

  u32 gid = 1, sid = 0, rev = 0;
  u32 priority = 0;
  std::string message;
  std::string classification;
  u32 source = 0, line = 0, offset = 0;  // where it is written
};

// The usable rules of some files, and what they share.
struct Rules {
  std::vector<Rule> list;
  std::vector<Buffer> buffers{Buffer::named("pkt_data"), {&kBase64Data}};  // by BufferId
  std::vector<const capture::FlagSet*> flag_sets;
  std::vector<Regex> regexes;
  std::deque<Intervals> sets;  // the rules point into it
};

}  // namespace statelane::rules::snort
