#include "rules/snort/read/packet_options.h"

#include "rules/snort/read/values.h"

namespace statelane::rules::snort {
namespace {

struct Counted {
  Fact fact = Fact::dsize;
  i64 most = 0;
};

constexpr std::pair<std::string_view, Counted> kCounted[] = {
    {"dsize", {Fact::dsize, 65535}},
    {"ttl", {Fact::ttl, 255}},
    {"tos", {Fact::tos, 255}},
    {"id", {Fact::id, kMost32}},
    {"fragoffset", {Fact::fragment_offset, 65535}},
    {"ip_proto", {Fact::ip_protocol, 255}},
    {"seq", {Fact::seq, kMost32}},
    {"tcp.seq", {Fact::seq, kMost32}},
    {"ack", {Fact::ack, kMost32}},
    {"tcp.ack", {Fact::ack, kMost32}},
    {"window", {Fact::window, 65535}},
    {"tcp.window", {Fact::window, 65535}},
    {"itype", {Fact::icmp_type, 255}},
    {"icode", {Fact::icmp_code, 255}},
    {"icmp_id", {Fact::icmp_id, 65535}},
    {"icmp_seq", {Fact::icmp_seq, 65535}},
};

constexpr std::pair<std::string_view, i64> kProtocols[] = {
    {"icmp", 1},   {"igmp", 2},  {"ipencap", 4}, {"tcp", 6},    {"egp", 8},    {"udp", 17},
    {"ipv6", 41},  {"rsvp", 46}, {"gre", 47},    {"esp", 50},   {"ah", 51},    {"ipv6-icmp", 58},
    {"eigrp", 88}, {"ospf", 89}, {"pim", 103},   {"vrrp", 112}, {"l2tp", 115}, {"sctp", 132},
};

// By their numbers, which are the low five bits of an option's type.
constexpr std::pair<std::string_view, u32> kIpOptions[] = {
    {"eol", 1U << 0},   {"nop", 1U << 1},   {"sec", 1U << 2},  {"lsrr", 1U << 3},
    {"ts", 1U << 4},    {"lsrre", 1U << 4}, {"esec", 1U << 5}, {"rr", 1U << 7},
    {"satid", 1U << 8}, {"ssrr", 1U << 9},  {"any", ~0U},
};

u32 bit_of(const char& letter, Fact fact) {
  // From the lowest bit up.
  const std::string_view letters = fact == Fact::tcp_flags ? "fsrpauec" : "mdr";
  if (fact == Fact::tcp_flags && letter >= '0' && letter <= '2') {
    return letter == '0' ? 0 : 0x100 >> (letter - '0');
  }
  const std::size_t at = letters.find(static_cast<char>(to_lower(letter)));
  if (at == std::string_view::npos) expected("the letter of a flag", {&letter, 1});
  return 1U << at;
}

// Just these bits; with `+` at least these, with `*` any of them, and with `!` none of them.
FactTest read_bits(std::string_view value, Fact fact) {
  const std::vector<std::string_view> parts = split(unquoted(value), ',');
  if (parts.empty() || parts.size() > 2) expected("flags", value);
  u32 bits = 0, ignored = 0;
  char mode = '=';
  for (const char& letter : parts[0]) {
    if (letter == '+' || letter == '*' || letter == '!') {
      mode = letter;
    } else if (!is_space(letter)) {
      bits |= bit_of(letter, fact);
    }
  }
  for (const char& letter : parts.size() == 2 ? parts[1] : "") ignored |= bit_of(letter, fact);
  if (mode == '=') return {fact, {bits, bits}, ~ignored};
  if (mode == '+') return {fact, {bits, bits}, bits};
  return {fact, {0, 0, mode == '*'}, bits};
}

}  // namespace

std::optional<FactTest> read_packet_option(const Option& option, Dialect dialect) {
  const auto& [name, value] = option;
  if (name == "flags" || name == "tcp.flags") return read_bits(value, Fact::tcp_flags);
  if (name == "fragbits") return read_bits(value, Fact::fragment_bits);
  if (name == "sameip") return FactTest{Fact::same_ip, {1, 1}};
  if (name == "ipopts") {
    const std::optional<u32> bits = look_up(kIpOptions, value);
    if (!bits) expected("the name of an IP option", value);
    return FactTest{Fact::ip_options, {0, 0, true}, *bits};
  }
  const std::optional<Counted> counted = look_up(kCounted, name);
  if (!counted) return std::nullopt;
  if (counted->fact == Fact::ip_protocol) {
    std::string_view protocol = value;
    const bool negated = take(protocol, "!");
    if (const std::optional<i64> number = look_up(kProtocols, lower(protocol))) {
      return FactTest{Fact::ip_protocol, {*number, *number, negated}};
    }
  }
  const bool is_snort2 = dialect == Dialect::snort2;
  return FactTest{counted->fact, read_range(value, counted->most, is_snort2 && name == "dsize",
                                            dialect != Dialect::suricata && name == "ttl")};
}

}  // namespace statelane::rules::snort
