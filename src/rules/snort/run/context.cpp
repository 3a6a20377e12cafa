#include "rules/snort/run/context.h"

#include <algorithm>

namespace statelane::rules::snort {
namespace {

u32 option_bits(Bytes options) {
  u32 bits = 0;
  for (std::size_t at = 0; at < options.size();) {
    const u8 type = options[at];
    bits |= 1U << (type & 31);
    if (type == 0 || at + 1 == options.size()) break;
    at += type == 1 ? 1 : std::max<u8>(options[at + 1], 2);
  }
  return bits;
}

// Echoes, timestamps and the like; in other messages those bytes mean something else.
bool has_sequence(u8 protocol, u8 type) {
  if (protocol == capture::kIcmp6) return type == 128 || type == 129;
  return type == 0 || type == 8 || (type >= 13 && type <= 18);
}

Transport transport_of(u8 protocol) {
  if (protocol == capture::kTcp) return Transport::tcp;
  if (protocol == capture::kUdp) return Transport::udp;
  const bool is_icmp = protocol == capture::kIcmp || protocol == capture::kIcmp6;
  return is_icmp ? Transport::icmp : Transport::any;
}

bool allows(const Intervals* set, u128 value) { return set == nullptr || set->contains(value); }

}  // namespace

Facts Facts::of(const capture::Packet& packet) noexcept {
  Facts facts;
  facts.values.fill(-1);
  const capture::IpFields& ip = packet.ip;
  facts[Fact::dsize] = std::ssize(packet.payload) + packet.missing;
  facts[Fact::ttl] = ip.ttl;
  facts[Fact::tos] = ip.tos;
  facts[Fact::id] = ip.id;
  facts[Fact::fragment_offset] = ip.fragment_offset;
  facts[Fact::fragment_bits] = (ip.more_fragments ? kMoreFragments : 0) |
                               (ip.dont_fragment ? kDontFragment : 0) |
                               (ip.reserved_bit ? kReservedBit : 0);
  facts[Fact::ip_options] = option_bits(ip.options);
  facts[Fact::ip_protocol] = packet.protocol;
  facts[Fact::same_ip] = packet.source.address == packet.destination.address;
  facts[Fact::fragmented] = packet.reassembled;
  if (!packet.has_transport) return facts;
  if (packet.protocol == capture::kTcp) {
    facts[Fact::tcp_flags] = packet.tcp.flags;
    facts[Fact::seq] = packet.tcp.seq;
    facts[Fact::ack] = packet.tcp.ack;
    facts[Fact::window] = packet.tcp.window;
  } else if (packet.protocol != capture::kUdp) {
    facts[Fact::icmp_type] = packet.icmp.type;
    facts[Fact::icmp_code] = packet.icmp.code;
    if (has_sequence(packet.protocol, packet.icmp.type)) {
      facts[Fact::icmp_id] = packet.icmp.id;
      facts[Fact::icmp_seq] = packet.icmp.seq;
    }
  }
  return facts;
}

bool Bits::is_set(u32 number) const noexcept {
  return std::any_of(bits_.begin(), bits_.end(),
                     [&](const Bit& bit) { return bit.number == number && bit.on; });
}

u64 Bits::last_change(const std::vector<u32>& numbers) const noexcept {
  u64 last = 0;
  for (const Bit& bit : bits_) {
    if (std::count(numbers.begin(), numbers.end(), bit.number) != 0)
      last = std::max(last, bit.since);
  }
  return last;
}

bool Bits::change(const std::vector<BitChange>& changes, u64 packet) {
  using Kind = BitChange::Kind;
  bool changed = false;
  for (const BitChange& change : changes) {
    const auto is_named = [&](const Bit& bit) { return bit.number == change.bit; };
    if (std::none_of(bits_.begin(), bits_.end(), is_named)) bits_.push_back({change.bit});
    for (Bit& bit : bits_) {
      if (change.kind != Kind::reset && !is_named(bit)) continue;
      const bool on = change.kind == Kind::set || (change.kind == Kind::toggle && !bit.on);
      if (on == bit.on) continue;
      bit = {bit.number, on, packet};
      changed = true;
    }
  }
  return changed;
}

Context::Context(const capture::Endpoint& from, const capture::Endpoint& to, u8 protocol)
    : source(from),
      destination(to),
      source_number(big_endian_128(from.address.bytes.data())),
      destination_number(big_endian_128(to.address.bytes.data())),
      ip_protocol(protocol),
      transport(transport_of(protocol)),
      has_ports(transport == Transport::tcp || transport == Transport::udp) {}

bool Context::fits(const Header& header) const noexcept {
  if (header.transport != Transport::any && header.transport != transport) return false;
  if (flow == 0 ? !header.to_server || !header.to_client
                : !(to_server ? header.to_server : header.to_client)) {
    return false;
  }
  if (!(established ? header.established : header.not_established)) return false;
  if ((header.services & only(service)) == 0) return false;
  const bool ports_count =
      header.transport != Transport::icmp && (header.instead_of_ports & only(service)) == 0;
  if (ports_count && !has_ports) {
    if (header.source_ports != nullptr || header.destination_ports != nullptr) return false;
  }
  const auto goes = [&](u16 from_port, u16 to_port, u128 from, u128 to) {
    return (!ports_count || (allows(header.destination_ports, to_port) &&
                             allows(header.source_ports, from_port))) &&
           allows(header.source, from) && allows(header.destination, to);
  };
  return goes(source.port, destination.port, source_number, destination_number) ||
         (header.both_ways &&
          goes(destination.port, source.port, destination_number, source_number));
}

}  // namespace statelane::rules::snort
