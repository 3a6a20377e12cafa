#include "rules/snort/read/rule_reader.h"

#include <algorithm>

#include "rules/snort/read/filters.h"
#include "rules/snort/read/packet_options.h"
#include "rules/snort/read/payload_options.h"
#include "rules/snort/read/scope.h"
#include "rules/snort/read/values.h"
#include "rules/snort/text.h"

namespace statelane::rules::snort {
namespace {

constexpr std::pair<std::string_view, Transport> kTransports[] = {
    {"tcp", Transport::tcp},     {"udp", Transport::udp},        {"icmp", Transport::icmp},
    {"ip", Transport::any},      {"pkthdr", Transport::any},     {"file", Transport::tcp},
    {"tcp-pkt", Transport::tcp}, {"tcp-stream", Transport::tcp},
};
constexpr std::string_view kForeignProtocols =
    "http2 dcerpc modbus dnp3 enip nfs ike ikev2 krb5 rfb rdp tftp mqtt quic ldap pgsql websocket "
    "bittorrent-dht doh2 mdns sctp ipv4 ipv6 ip4 ip6 icmpv4 icmpv6 arp ether sunrpc";
// They say what to do after an alert, or only describe the rule.
constexpr std::string_view kInertOptions =
    "reference metadata rem target tag logto session resp react replace filestore prefilter "
    "alert";

class RuleReader {
 public:
  RuleReader(Dialect dialect, Rules& rules, Networks& networks, BitNames& bits)
      : dialect_(dialect),
        rules_(rules),
        networks_(networks),
        bits_(bits),
        payload_(rules, dialect, rule_.steps) {}

  Rule read(const RuleText& text) {
    read_header(text.header);
    for (const Option& option : text.options) read_option(option);
    if (rule_.sid == 0) fail(text.header[0], "the rule has no sid");
    payload_.finish();
    settle_scope(rule_, rules_, wish_);
    return std::move(rule_);
  }

 private:
  void read_header(const std::vector<std::string_view>& words) {
    if (among(words[0], "activate dynamic file_id")) {
      throw Lack{"the action " + std::string(words[0])};
    }
    rule_.passes = words[0] == "pass";
    if (words.size() == 1) throw Lack{"an event of a decoder or preprocessor"};
    if (words.size() != 2 && words.size() != 7) {
      fail(words[0], "expected a header like 'alert tcp any any -> any 80'");
    }
    read_protocol(words[1]);
    if (words.size() == 2) return;
    Header& header = rule_.header;
    header.source = networks_.addresses(words[2]);
    header.source_ports = networks_.ports(words[3]);
    if (words[4] == "=>") throw Lack{"the direction =>"};
    if (words[4] != "->" && words[4] != "<>") expected("'->' or '<>'", words[4]);
    header.both_ways = words[4] == "<>";
    header.destination = networks_.addresses(words[5]);
    header.destination_ports = networks_.ports(words[6]);
  }

  void read_protocol(std::string_view word) {
    const std::string name = lower(word);
    if (const std::optional<Transport> transport = look_up(kTransports, name)) {
      rule_.header.transport = *transport;
      if (name == "tcp-pkt") wish_ = Wish::packets;
      if (name == "tcp-stream") wish_ = Wish::stream;
      if (name == "file") std::ignore = payload_.read({"file_data"});
    } else if (const std::optional<Service> service = service_named(name)) {
      rule_.header.services = only(*service);
    } else if (among(name, kForeignProtocols)) {
      throw Lack{"the protocol " + name};
    } else {
      expected("a protocol", word);
    }
  }

  void read_option(const Option& option) {
    const auto& [name, value] = option;
    if (read_label(option) || payload_.read(option)) return;
    if (name == "flow") {
      for (const std::string_view word : split(value, ',')) read_flow(word);
    } else if (name == "flowbits") {
      read_flowbits(value);
    } else if (name == "noalert") {
      rule_.silent = true;
    } else if (name == "threshold" || name == "detection_filter") {
      rule_.filters.push_back(read_filter(name, value, networks_).filter);
    } else if (name == "service") {
      for (const std::string_view word : split(value, ',')) {
        if (const auto service = service_named(word))
          rule_.header.instead_of_ports |= only(*service);
      }
    } else if (name == "app-layer-protocol") {
      read_service(value);
    } else if (name == "stream_size") {
      read_stream_size(value);
    } else if (const std::optional<FactTest> test = read_packet_option(option, dialect_)) {
      rule_.facts.push_back(*test);
    } else if (is_foreign_option(name)) {
      throw Lack{"the option " + std::string(name)};
    } else if (!among(name, kInertOptions)) {
      fail(name, "there is no option " + quoted(name));
    }
  }

  bool read_label(const Option& option) {
    const auto& [name, value] = option;
    if (name == "msg") {
      std::string_view rest = value;
      if (rest.starts_with('"')) std::ignore = take_string(rest);
      if (rest != value && rest.find(":\"") != std::string_view::npos) {
        expected("';' after the message", rest);
      }
      rule_.message = unescaped(unquoted(value));
    } else if (name == "sid") {
      rule_.sid = read_number(value, 1);
    } else if (name == "rev") {
      rule_.rev = read_number(value);
    } else if (name == "gid") {
      rule_.gid = read_number(value);
    } else if (name == "priority") {
      rule_.priority = read_number(value);
    } else if (name == "classtype") {
      rule_.classification = value;
    } else {
      return name == "reference";
    }
    return true;
  }

  void read_flow(std::string_view word) {
    Header& header = rule_.header;
    if (word == "to_server" || word == "from_client") {
      header.to_client = false;
    } else if (word == "to_client" || word == "from_server") {
      header.to_server = false;
    } else if (word == "established") {
      header.not_established = false;
    } else if (word == "not_established") {
      header.established = false;
    } else if (word == "no_stream" || word == "only_stream") {
      wish_ = word == "no_stream" ? Wish::packets : Wish::stream;
    } else if (word == "no_frag" || word == "only_frag") {
      rule_.facts.push_back({Fact::fragmented, {1, 1, word == "no_frag"}});
    } else if (word != "stateless") {
      expected("a state or a direction of a flow", word);
    }
    if ((!header.to_server && !header.to_client) ||
        (!header.established && !header.not_established)) {
      fail(word, quoted(word) + " contradicts what the rule says of the flow before it");
    }
  }

  void read_flowbits(std::string_view value) {
    using Kind = BitChange::Kind;
    constexpr std::pair<std::string_view, Kind> kChanges[] = {
        {"set", Kind::set}, {"unset", Kind::unset}, {"toggle", Kind::toggle}};
    const std::vector<std::string_view> words = split(value, ',');
    if (value == "noalert") {
      rule_.silent = true;
      return;
    }
    if (value == "reset") return rule_.bit_changes.push_back({Kind::reset});
    if (words.size() < 2 || words[1].empty()) expected("an operation and a name", value);
    if (words[0] == "setx" || words[0] == "reset" ||
        (words.size() > 2 && (words[1] == "any" || words[1] == "all"))) {
      throw Lack{"a group of flowbits"};
    }
    BitTest test{.any = words[1].find('|') != std::string_view::npos,
                 .negated = words[0] == "isnotset"};
    for (const std::string_view name : split(words[1], test.any ? '|' : '&')) {
      test.bits.push_back(bits_.number(name));
    }
    if (const std::optional<Kind> change = look_up(kChanges, words[0])) {
      for (const u32 bit : test.bits) rule_.bit_changes.push_back({*change, bit});
    } else if (words[0] == "isset" || test.negated) {
      // For Suricata `isnotset,a|b` asks that one be unset, and for Snort that none be set.
      if (test.negated && dialect_ == Dialect::suricata) test.any = false;
      rule_.bit_tests.push_back(std::move(test));
    } else {
      expected("set, unset, toggle, isset, isnotset or noalert", words[0]);
    }
  }

  void read_service(std::string_view name) {
    const bool negated = take(name, "!");
    const std::optional<Service> service = service_named(name);
    if (!service) throw Lack{"the protocol " + std::string(name)};
    rule_.header.services &= negated ? ~(only(*service) | only(Service::unknown)) : only(*service);
  }

  void read_stream_size(std::string_view value) {
    using Of = SizeTest::Of;
    constexpr std::pair<std::string_view, Of> kSides[] = {
        {"client", Of::client},    {"server", Of::server},    {"both", Of::both},
        {"to_server", Of::client}, {"to_client", Of::server}, {"either", Of::either}};
    const std::vector<std::string_view> words = split(value, ',');
    if (words.empty() || words.size() > 3) expected("a side, an operator and a size", value);
    // Snort 3 has a range and then, if at all, a side.
    const bool is_old = words.size() == 3;
    const std::string_view side = is_old ? words[0] : words.size() == 2 ? words[1] : "either";
    const std::optional<Of> of = look_up(kSides, side);
    if (!of) expected("client, server, both or either", side);
    const std::string range =
        is_old ? std::string(words[1]).append(words[2]) : std::string(words[0]);
    rule_.sizes.push_back({*of, read_range(range, kMost32)});
  }

  Dialect dialect_;
  Rules& rules_;
  Networks& networks_;
  BitNames& bits_;
  Rule rule_;
  Wish wish_ = Wish::none;
  PayloadOptions payload_;
};

}  // namespace

Rule read_rule(const RuleText& text, Dialect dialect, Rules& rules, Networks& networks,
               BitNames& bits) {
  return RuleReader(dialect, rules, networks, bits).read(text);
}

}  // namespace statelane::rules::snort
