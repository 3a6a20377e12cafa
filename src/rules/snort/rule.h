// A Snort or Suricata rule, with its variables resolved and its dialect's habits made explicit.
#pragma once

#include <deque>
#include <limits>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "rules/snort/buffers.h"
#include "rules/snort/intervals.h"
#include "rules/snort/regex.h"
#include "rules/snort/services.h"

namespace statelane::rules::snort {

using i64 = std::int64_t;

enum class Dialect : u8 { snort2, snort3, suricata };

inline constexpr int kNoStep = -1;

// Both ends belong to it.
struct Range {
  i64 low = 0;
  i64 high = std::numeric_limits<i64>::max();
  bool negated = false;

  [[nodiscard]] bool holds(i64 value) const noexcept {
    return (low <= value && value <= high) != negated;
  }
};

// A number, or what an earlier step has extracted.
struct Operand {
  i64 number = 0;
  int step = kNoStep;
};

struct Content {
  std::string bytes;  // in lower case if `caseless`
  bool caseless = false;
  bool at_end = false;
  bool needs_data = false;  // if negated, it fails where the buffer has ended
  bool hinted = false;      // by fast_pattern
  u32 hint_offset = 0, hint_size = 0;
  std::optional<Operand> depth;
};

struct Pcre {
  u32 regex = 0;  // in Rules::regexes
};

// How a number is written in a buffer.
struct Encoding {
  u8 size = 0;
  bool little_endian = false;
  u8 base = 0;  // of digits; 0 if it is binary
  u64 mask = 0;
  u64 multiplier = 1;
  u64 alignment = 1;
};

struct ByteTest {
  enum class Test : u8 { less, less_or_equal, equal, greater_or_equal, greater, any_bit, differs };

  Encoding encoding;
  Test test = Test::equal;
  Operand value;
};

struct ByteJump {
  enum class From : u8 { number, beginning, end };

  Encoding encoding;
  From from = From::number;
  Operand post_offset;
};

// byte_extract is byte_math that adds nothing.
struct ByteMath {
  Encoding encoding;
  char operation = '+';  // '<' and '>' shift
  Operand value;
  bool moves = true;
};

struct DataAt {};

struct Length {
  Range range;
};

struct Base64 {
  u32 size = 0;  // 0 for all
};

// The buffer begins with TLS or SSL records, one of which has a wanted trait.
struct TlsTraits {
  // Versions follow each other from kSsl3 on.
  static constexpr u32 kClientHello = 1, kServerHello = 2, kClientKey = 4, kServerKey = 8,
                       kUnknown = 16, kSsl2 = 32, kSsl3 = 64;

  u32 any_of = 0;
  u32 none_of = 0;
};

// One payload option.
struct Step {
  std::variant<Content, Pcre, ByteTest, ByteJump, ByteMath, DataAt, Length, Base64, TlsTraits> what;
  BufferId buffer = kPayload;
  bool negated = false;
  bool relative = false;
  Operand offset;

  int after = kNoStep;  // whose end a relative step counts from; else it is the buffer's start
  int back = kNoStep;   // which step looks further when this one fails
  // A place where the steps after it have failed once need not be tried again.
  bool remembers = true;
};

// What options test in a packet's headers.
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
};
inline constexpr std::size_t kFactCount = 18;

inline constexpr u32 kMoreFragments = 1, kDontFragment = 2, kReservedBit = 4;

struct FactTest {
  Fact fact = Fact::dsize;
  Range range;
  u32 mask = ~u32{0};
};

// stream_size, over the bytes that each side has sent.
struct SizeTest {
  enum class Of : u8 { client, server, both, either };

  Of of = Of::either;
  Range range;
};

struct BitTest {
  std::vector<u32> bits;
  bool any = false;  // one set bit is enough
  bool negated = false;
};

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
// is an HTTP message, a mail attachment or an FTP transfer.
enum class Scope : u8 { packet, payload, http, file, dns, tls };
inline constexpr std::size_t kScopeCount = 6;

struct Rule {
  Header header;
  Scope scope = Scope::packet;
  std::vector<FactTest> facts;
  std::vector<SizeTest> sizes;
  std::vector<BitTest> bit_tests;
  std::vector<Step> steps;
  // It matters where the payload begins.
  bool anchored = false;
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
  std::vector<Buffer> buffers{{Field::payload}, {Field::base64}};
  std::vector<Regex> regexes;
  std::deque<Intervals> sets;  // the rules point into it
};

}  // namespace statelane::rules::snort
