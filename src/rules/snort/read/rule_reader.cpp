#include "rules/snort/read/rule_reader.h"

#include <algorithm>

#include "rules/snort/read/filters.h"
#include "rules/snort/read/packet_options.h"
#include "rules/snort/read/payload_options.h"
#include "rules/snort/read/scope.h"
#include "rules/snort/read/values.h"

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
        payload_(rules, dialect, rule_) {}

  Rule read(const RuleText& text) {
    read_header(text.header);
    for (const Option& option : text.options) read_option(option);
    if (rule_.sid == 0) fail(text.header[0], "the rule has no sid");
    payload_.finish();
    set_scope(rule_, rules_, delivery_);
    return std::move(rule_);
  }

 private:
  void read_header(const std::vector<std::string_view>& words) {
    if (among(words[0], "activate dynamic file_id")) {
      throw Unsupported{"the action " + std::string(words[0])};
    }
    rule_.passes = words[0] == "pass";
    if (words.size() == 1) throw Unsupported{"an event of a decoder or preprocessor"};
    if (words.size() != 2 && words.size() != 7) {
      fail(words[0], "expected a header like 'alert tcp any any -> any 80'");
    }
    read_protocol(words[1]);
    if (words.size() == 2) return;
    Header& header = rule_.header;
    header.source = networks_.addresses(words[2]);
    header.source_ports = networks_.ports(words[3]);
    if (words[4] == "=>") throw Unsupported{"the direction =>"};
    if (words[4] != "->" && words[4] != "<>") expected("'->' or '<>'", words[4]);
    header.both_ways = words[4] == "<>";
    header.destination = networks_.addresses(words[5]);
    header.destination_ports = networks_.ports(words[6]);
  }

  void read_protocol(std::string_view word) {
    const std::string name = lower(word);
    if (const std::optional<Transport> transport = look_up(kTransports, name)) {
      rule_.header.transport = *transport;
      if (name == "tcp-pkt") delivery_ = Delivery::packets;
      if (name == "tcp-stream") delivery_ = Delivery::stream;
      if (name == "file") std::ignore = payload_.read({"file_data"});
    } else if (const std::optional<Service> service = capture::service_named(name)) {
      rule_.header.services = only(*service);
    } else if (among(name, kForeignProtocols)) {
      throw Unsupported{"the protocol " + name};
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
        if (const auto service = capture::service_named(word))
          rule_.header.instead_of_ports |= only(*service);
      }
    } else if (name == "app-layer-protocol") {
      read_service(value);
    } else if (name == "stream_size") {
      read_stream_size(value);
    } else if (const std::optional<FactTest> test = read_packet_option(option, dialect_)) {
      add_test(*test);
    } else if (is_foreign_option(name)) {
      throw Unsupported{"the option " + std::string(name)};
    } else if (!among(name, kInertOptions)) {
      fail(name, "there is no option " + quoted(name));
    }
  }

  void add_test(const FactTest& test) {
    const Expression value =
        test.mask == FactTest().mask ? fact(test.fact) : fact(test.fact) & test.mask;
    rule_.packet_test = both(std::move(rule_.packet_test), test.range.test(value));
    rule_.tests_fragments |= test.fact == Fact::fragment_bits || test.fact == Fact::fragment_offset;
    rule_.revocable |= test.fact == Fact::dsize;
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
      delivery_ = word == "no_stream" ? Delivery::packets : Delivery::stream;
    } else if (word == "no_frag" || word == "only_frag") {
      add_test({Fact::fragmented, {1, 1, word == "no_frag"}});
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
      throw Unsupported{"a group of flowbits"};
    }
    const bool has_bars = contains(words[1], "|");
    std::vector<u32> bits;
    for (const std::string_view name : split(words[1], has_bars ? '|' : '&')) {
      bits.push_back(bits_.number(name));
    }
    const bool negated = words[0] == "isnotset";
    if (const std::optional<Kind> change = look_up(kChanges, words[0])) {
      for (const u32 bit : bits) rule_.bit_changes.push_back({*change, bit});
    } else if (words[0] == "isset" || negated) {
      // For Suricata `isnotset,a|b` asks that one be unset, and for Snort that none be set.
      const auto join = has_bars && !(negated && dialect_ == Dialect::suricata) ? either : both;
      Expression test;
      for (const u32 bit : bits) test = join(std::move(test), fact(Fact::flowbit, bit));
      rule_.flow_test = both(std::move(rule_.flow_test), negated ? !test : test);
      rule_.tested_bits.insert(rule_.tested_bits.end(), bits.begin(), bits.end());
    } else {
      expected("set, unset, toggle, isset, isnotset or noalert", words[0]);
    }
  }

  void read_service(std::string_view name) {
    const bool negated = take(name, "!");
    const std::optional<Service> service = capture::service_named(name);
    if (!service) throw Unsupported{"the protocol " + std::string(name)};
    rule_.header.services &= negated ? ~(only(*service) | only(Service::unknown)) : only(*service);
  }

  void read_stream_size(std::string_view value) {
    enum class Of : u8 { client, server, both, either };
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
    // Both engines subtract sequence numbers, so the SYN counts as a byte.
    const Range sizes = read_range(range, kMost32);
    const Expression client = of == Of::server ? Expression() : sizes.test(fact(Fact::sent, 0) + 1);
    const Expression server = of == Of::client ? Expression() : sizes.test(fact(Fact::sent, 1) + 1);
    rule_.flow_test =
        both(std::move(rule_.flow_test), (of == Of::both ? both : either)(client, server));
  }

  Dialect dialect_;
  Rules& rules_;
  Networks& networks_;
  BitNames& bits_;
  Rule rule_;
  Delivery delivery_ = Delivery::none;
  PayloadOptions payload_;
};

}  // namespace

Rule read_rule(const RuleText& text, Dialect dialect, Rules& rules, Networks& networks,
               BitNames& bits) {
  return RuleReader(dialect, rules, networks, bits).read(text);
}

}  // namespace statelane::rules::snort
