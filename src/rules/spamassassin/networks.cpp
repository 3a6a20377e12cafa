#include "rules/spamassassin/networks.h"

#include <arpa/inet.h>

#include "rules/spamassassin/text.h"

namespace statelane::rules::spamassassin {
namespace {

constexpr u32 kMappedBits = 96;

Networks networks_of(std::string_view list) {
  Networks networks;
  while (!list.empty()) networks.add(take_word(list));
  return networks;
}

// Completes "10.1." to "10.1.0.0". Returns how many bits were given.
u32 complete_ipv4(std::string& address) {
  if (address.ends_with('.')) address.pop_back();
  const auto octets = static_cast<u32>(std::count(address.begin(), address.end(), '.') + 1);
  for (u32 i = octets; i < 4; ++i) address += ".0";
  return 8 * octets;
}

}  // namespace

std::optional<Ip> parse_ip(std::string_view text) {
  if (text.size() >= INET6_ADDRSTRLEN) return std::nullopt;
  const std::string whole = contains(text, ":") ? std::string(text) : "::ffff:" + std::string(text);
  Ip ip{};
  if (!contains(text, ":") && !contains(text, ".")) return std::nullopt;
  if (inet_pton(AF_INET6, whole.c_str(), ip.data()) != 1) return std::nullopt;
  return ip;
}

std::string_view find_ip(std::string_view text) {
  const auto in_word = [](char c) { return is_alphanumeric(c) || c == '.' || c == ':'; };
  while (!text.empty()) {
    std::string_view word = leading(text, in_word);
    text.remove_prefix(std::min(word.size() + 1, text.size()));
    if (begins(word, "ipv6:")) word.remove_prefix(5);
    if (begins(word, "::ffff:") && contains(word, ".")) word.remove_prefix(7);
    if (word.find('.') < word.find(':')) word = word.substr(0, word.find(':'));  // a port
    if (!word.empty() && parse_ip(word)) return word;
  }
  return {};
}

bool is_loopback(const Ip& ip) {
  static const Networks kLoopback = networks_of("127. ::1");
  return kLoopback.has(ip);
}

bool is_private(const Ip& ip) {
  static const Networks kPrivate =
      networks_of("10. 127. 169.254. 172.16/12 192.168. 100.64/10 ::1 fe80::/10 fc00::/7");
  return kPrivate.has(ip);
}

bool Networks::add(std::string_view text) {
  const bool excluded = text.starts_with('!');
  text.remove_prefix(excluded);
  if (contains(text, "-")) {
    const std::optional<Ip> first = parse_ip(take_until(text, '-'));
    const std::optional<Ip> last = parse_ip(text);
    if (first && last) ranges_.push_back({*first, *last, excluded});
    return first && last;
  }
  std::string address(take_until(text, '/'));
  std::erase_if(address, [](char c) { return c == '[' || c == ']'; });
  const u32 skipped = contains(address, ":") ? 0 : kMappedBits;
  std::optional<u32> bits = skipped == 0 ? 128 : complete_ipv4(address);
  if (!text.empty()) bits = number_of<u32>(text);
  const std::optional<Ip> ip = parse_ip(address);
  if (!ip || !bits || *bits > 128 - skipped) return false;
  Range range{*ip, *ip, excluded};
  for (u32 bit = skipped + *bits; bit < 128; ++bit) {
    range.first[bit / 8] &= ~(0x80 >> bit % 8);
    range.last[bit / 8] |= 0x80 >> bit % 8;
  }
  ranges_.push_back(range);
  return true;
}

bool Networks::has(const Ip& ip) const {
  for (const Range& range : ranges_) {
    if (range.first <= ip && ip <= range.last) return !range.excluded;
  }
  return false;
}

}  // namespace statelane::rules::spamassassin
