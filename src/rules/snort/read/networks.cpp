#include "rules/snort/read/networks.h"

#include <arpa/inet.h>

#include <array>

#include "rules/snort/read/values.h"
#include "statelane/error.h"

namespace statelane::rules::snort {
namespace {

using Interval = Intervals::Interval;

constexpr i64 kLastPort = 65535;

// Those of the configuration files that Snort and Suricata ship with.
constexpr std::pair<std::string_view, std::string_view> kDefaults[] = {
    {"HOME_NET", "any"},
    {"EXTERNAL_NET", "any"},
    {"AIM_SERVERS", "$EXTERNAL_NET"},
    {"HTTP_PORTS",
     "[80,81,311,383,591,593,901,1220,1414,1741,1830,2301,2381,2809,3037,3128,3702,4343,4848,5250,"
     "6988,7000,7001,7144,7145,7510,7777,7779,8000,8008,8014,8028,8080,8085,8088,8090,8118,8123,"
     "8180,8181,8243,8280,8300,8800,8888,8899,9000,9060,9080,9090,9091,9443,9999,11371,34443,34444,"
     "41080,50002,55555]"},
    {"FILE_DATA_PORTS", "[$HTTP_PORTS,110,143]"},
    {"SHELLCODE_PORTS", "!80"},
    {"ORACLE_PORTS", "1024:"},
    {"SSH_PORTS", "22"},
    {"FTP_PORTS", "[21,2100,3535]"},
    {"SIP_PORTS", "[5060,5061,5600]"},
    {"MAIL_PORTS", "[110,143]"},
    {"GTP_PORTS", "[2123,2152,3386]"},
    {"DNP3_PORTS", "20000"},
    {"MODBUS_PORTS", "502"},
    {"GENEVE_PORTS", "6081"},
    {"VXLAN_PORTS", "4789"},
    {"TEREDO_PORTS", "3544"},
};
constexpr std::string_view kHomeServers =
    "HTTP_SERVERS,SMTP_SERVERS,SQL_SERVERS,DNS_SERVERS,TELNET_SERVERS,SSH_SERVERS,FTP_SERVERS,"
    "SIP_SERVERS,SNMP_SERVERS,DC_SERVERS,DNP3_SERVER,DNP3_CLIENT,MODBUS_SERVER,MODBUS_CLIENT,"
    "ENIP_SERVER,ENIP_CLIENT";

Interval read_ports(std::string_view text) {
  const auto port = [](std::string_view digits, i64 otherwise) {
    return static_cast<u128>(digits.empty() ? otherwise : read_number(digits, 0, kLastPort));
  };
  const std::size_t colon = text.find(':');
  if (text.empty() || text == ":") expected("a port", text);
  if (colon == std::string_view::npos) return {port(text, 0), port(text, 0)};
  const Interval ports{port(text.substr(0, colon), 0), port(text.substr(colon + 1), kLastPort)};
  if (ports.first > ports.last) fail(text, "the ports " + quoted(text) + " run backward");
  return ports;
}

u128 read_address(std::string_view text) {
  std::array<u8, 16> bytes{};
  const std::string terminated(text);
  if (inet_pton(AF_INET, terminated.c_str(), &bytes[12]) == 1) {
    bytes[10] = bytes[11] = 0xFF;
  } else if (inet_pton(AF_INET6, terminated.c_str(), bytes.data()) != 1) {
    expected("an IP address", text);
  }
  return big_endian_128(bytes.data());
}

Interval read_addresses(std::string_view text) {
  const std::size_t joint = text.find_first_of("/-");
  const u128 first = read_address(text.substr(0, joint));
  if (joint == std::string_view::npos) return {first, first};
  const std::string_view rest = text.substr(joint + 1);
  if (text[joint] == '-') {
    const u128 last = read_address(rest);
    if (first > last) fail(text, "the addresses " + quoted(text) + " run backward");
    return {first, last};
  }
  const i64 bits = text.find(':') == std::string_view::npos ? 32 : 128;
  const i64 free = rest.find('.') == std::string_view::npos
                       ? bits - read_number(rest, 0, bits)
                       : std::countr_zero(static_cast<u32>(read_address(rest)));
  const u128 hosts = free == 128 ? ~u128{0} : (u128{1} << free) - 1;
  return {first & ~hosts, first | hosts};
}

// At the commas that are in no inner list.
std::vector<std::string_view> members_of(std::string_view text) {
  std::vector<std::string_view> members;
  int depth = 0;
  std::size_t begin = 0;
  for (std::size_t at = 0; at < text.size() && depth >= 0; ++at) {
    depth += (text[at] == '[') - (text[at] == ']');
    if (depth != 0 || (text[at] != ',' && !is_space(text[at]))) continue;
    if (at > begin) members.push_back(text.substr(begin, at - begin));
    begin = at + 1;
  }
  if (depth != 0) fail(text, "the square brackets of this list do not pair up");
  if (begin < text.size()) members.push_back(text.substr(begin));
  if (members.empty()) fail(text, "this list is empty");
  return members;
}

}  // namespace

Networks::Networks(const Variables& given, std::deque<Intervals>& sets)
    : given_(given), values_(given), sets_(sets) {
  for (const auto& [name, value] : kDefaults) values_.emplace(name, value);
  for (const std::string_view name : split(kHomeServers, ',')) values_.emplace(name, "$HOME_NET");
  for (const auto& [name, value] : given) check_given(name, value);
  used_.clear();
  for (auto& known : known_) known.clear();
}

void Networks::check_given(const std::string& name, const std::string& value) {
  const bool of_ports = name.find("PORT") != std::string::npos;
  const bool usual = look_up(kDefaults, name) || name.ends_with("_SERVERS");
  try {
    read(value, of_ports, 0);
  } catch (const Fault& fault) {
    try {
      // The name of a user's own variable need not tell its kind.
      if (usual) throw;
      read(value, !of_ports, 0);
    } catch (const Fault&) {
      throw Error("the variable " + name + ": " + fault.cause);
    }
  }
}

void Networks::define(std::string_view name, std::string_view value) {
  if (given_.contains(name)) return;
  values_[std::string(name)] = value;
  for (auto& known : known_) known.clear();
}

const Intervals* Networks::read(std::string_view text, bool ports, int depth) {
  text = trimmed(unquoted(trimmed(text)));
  if (same(text, "any")) return nullptr;
  if (const auto known = known_[ports].find(text); known != known_[ports].end()) {
    return known->second;
  }
  if (depth > kDepthLimit) {
    fail(text, "lists and variables are nested more than 32 deep, or a variable holds itself");
  }
  const Intervals* set = nullptr;
  if (text.find_first_of("[],! ") != std::string_view::npos) {
    set = read_list(text, ports, depth + 1);
  } else if (text.starts_with('$')) {
    set = read_variable(text, ports, depth + 1);
  } else {
    set = &sets_.emplace_back(std::vector{ports ? read_ports(text) : read_addresses(text)});
  }
  return known_[ports][std::string(text)] = set;
}

const Intervals* Networks::read_variable(std::string_view text, bool ports, int depth) {
  const std::string name(text.substr(1));
  used_.insert(name);
  const auto value = values_.find(name);
  if (value == values_.end()) {
    fail(text, "the variable " + quoted(text) + " is not defined; give --var " + name + "=VALUE");
  }
  try {
    return read(value->second, ports, depth);
  } catch (const Fault& fault) {
    fail(text, fault.cause.starts_with("in $") ? fault.cause : "in $" + name + ": " + fault.cause);
  }
}

// What the plain members hold, or everything if there are none, less what the negated ones hold.
const Intervals* Networks::read_list(std::string_view text, bool ports, int depth) {
  std::vector<std::string_view> members = members_of(text);
  if (members.size() == 1 && text.starts_with('[')) {
    if (!text.ends_with(']')) expected("a list in square brackets", text);
    members = members_of(text.substr(1, text.size() - 2));
  }
  const Interval all{0, ports ? u128{kLastPort} : ~u128{0}};
  std::vector<Interval> wanted, unwanted;
  bool any = false;
  for (std::string_view member : members) {
    const bool negated = take(member, "!");
    const Intervals* set = read(member, ports, depth);
    if (set != nullptr) {
      auto& list = negated ? unwanted : wanted;
      list.insert(list.end(), set->list().begin(), set->list().end());
    } else if (!negated) {
      any = true;
    } else if (member.find('$') == std::string_view::npos) {
      // A variable that is `any` was just not narrowed down, so its negation excludes nothing.
      fail(member, "'!any' matches nothing");
    }
  }
  if (any || wanted.empty()) {
    if (unwanted.empty()) return nullptr;
    wanted = {all};
  }
  Intervals rest = Intervals(std::move(wanted)).without(Intervals(std::move(unwanted)));
  if (rest.list().empty()) fail(text, quoted(text) + " matches nothing");
  return &sets_.emplace_back(std::move(rest));
}

}  // namespace statelane::rules::snort
