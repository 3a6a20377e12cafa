#include "rules/spamassassin/headers.h"

#include "inputs/mail/line_ends.h"
#include "rules/spamassassin/addresses.h"
#include "rules/spamassassin/text.h"

namespace statelane::rules::spamassassin {
namespace {

constexpr std::string_view kRelayPrefix = "X-Spam-Relays-";
// These stand for several fields.
constexpr std::string_view kGroups = "ToCc MESSAGEID";
constexpr std::string_view kPseudoHeaders =
    "ALL ALL-TRUSTED ALL-UNTRUSTED ALL-INTERNAL ALL-EXTERNAL EnvelopeFrom X-Spam-Relays-Trusted "
    "X-Spam-Relays-Untrusted X-Spam-Relays-Internal X-Spam-Relays-External";

bool apply_modifier(std::string_view modifier, Selector& selector) {
  if (modifier == "raw") {
    selector.raw = true;
  } else if (among(modifier, "first last")) {
    selector.lines = modifier == "first" ? Selector::Lines::first : Selector::Lines::last;
  } else if (among(modifier, "addr name")) {
    selector.piece = modifier == "addr" ? Selector::Piece::address : Selector::Piece::name;
  } else if (among(modifier, "host domain")) {
    selector.detail = modifier == "host" ? Selector::Detail::host : Selector::Detail::domain;
  } else if (among(modifier, "ip revip")) {
    selector.detail = modifier == "ip" ? Selector::Detail::ip : Selector::Detail::reversed_ip;
  } else {
    return false;
  }
  return true;
}

void add_pieces(std::string_view raw, const Selector& selector, std::vector<std::string>& values) {
  for (Address& address : addresses_of(mail::unfolded(raw))) {
    if (selector.piece == Selector::Piece::address) {
      if (!address.address.empty()) values.push_back(std::move(address.address));
    } else if (!address.name.empty()) {
      values.push_back(selector.raw ? address.name : mail::decoded(address.name));
    }
  }
}

std::string_view first_host(std::string_view text, const Domains& domains) {
  const auto in_host = [](char c) { return is_word_byte(c) || c == '.' || c == '-'; };
  while (!text.empty()) {
    const std::string_view word = leading(text, in_host);
    if (domains.is_host(word)) return word;
    text.remove_prefix(std::min(word.size() + 1, text.size()));
  }
  return {};
}

std::string reversed(std::string_view address) {
  const std::optional<Ip> ip = parse_ip(address);
  if (!ip) return {};
  constexpr std::string_view kDigits = "0123456789abcdef";
  const bool is_ipv6 = contains(address, ":");
  std::string text;
  for (int i = 15; i >= (is_ipv6 ? 0 : 12); --i) {
    const u8 byte = (*ip)[i];
    text +=
        is_ipv6 ? std::string{kDigits[byte & 15], '.', kDigits[byte >> 4]} : std::to_string(byte);
    text += '.';
  }
  text.pop_back();
  return text;
}

std::string detail_of(std::string_view text, Selector::Detail detail, const Domains& domains) {
  if (detail == Selector::Detail::ip) return std::string(find_ip(text));
  if (detail == Selector::Detail::reversed_ip) return reversed(find_ip(text));
  std::string_view host = first_host(text.substr(text.rfind('@') + 1), domains);
  if (host.empty()) host = first_host(text, domains);
  return std::string(detail == Selector::Detail::host ? host : domains.domain_of(host));
}

std::string without_brackets(std::string_view raw) {
  std::string_view text = trimmed(raw);
  if (contains(text, "<")) take_until(text, '<');
  return std::string(take_until(text, '>'));
}

}  // namespace

std::optional<Selector> Selector::parse(std::string_view text) {
  const std::string_view name = take_until(text, ':');
  if (!consists_of(name, [](char c) { return c > ' ' && c <= '~'; })) return std::nullopt;
  Selector selector;
  selector.field = among(name, kGroups) || among(name, kPseudoHeaders) ? name : lower(name);
  while (!text.empty()) {
    if (!apply_modifier(take_until(text, ':'), selector)) return std::nullopt;
  }
  return selector;
}

Headers::Headers(const std::vector<mail::Field>& fields, const Settings& settings)
    : fields_(fields), settings_(settings), decoded_(fields.size()) {
  for (std::size_t i = 0; i < fields.size(); ++i) by_name_[lower(fields[i].name)].push_back(i);
}

const Headers::Indices& Headers::indices_of(const std::string& name) const {
  static const Indices kNone;
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? kNone : found->second;
}

Headers::Indices Headers::select(const Selector& selector) const {
  Indices indices;
  const auto add = [&](const std::string& name) {
    const Indices& more = indices_of(name);
    indices.insert(indices.end(), more.begin(), more.end());
  };
  if (selector.field == "ToCc") {
    for (const char* name : {"to", "cc"}) add(name);
  } else if (selector.field == "MESSAGEID") {
    for (const char* prefix : {"x-", "resent-", "x-original-", ""}) {
      add(prefix + std::string("message-id"));
    }
  } else {
    add(selector.field);
  }
  if (indices.empty() || selector.lines == Selector::Lines::all) return indices;
  return {selector.lines == Selector::Lines::first ? indices.front() : indices.back()};
}

const std::string& Headers::decoded(std::size_t field) {
  if (decoded_[field].empty()) decoded_[field] = mail::decoded(fields_[field].raw) + '\n';
  return decoded_[field];
}

const std::vector<Relay>& Headers::relays() {
  if (!relays_) relays_ = relays_of(fields_, settings_);
  return *relays_;
}

std::string Headers::section(std::string_view name, bool raw) {
  std::size_t begin = 0;
  std::size_t end = fields_.size();
  if (name != "ALL") {
    // The field that names the first outside relay was written inside, and belongs to both sides.
    const bool by_trust = name.ends_with("TRUSTED");
    const auto outside = std::find_if(relays().begin(), relays().end(), [&](const Relay& relay) {
      return !(by_trust ? relay.trusted : relay.internal);
    });
    const std::size_t border = outside == relays().end() ? end : outside->field;
    if (among(name, "ALL-TRUSTED ALL-INTERNAL")) {
      end = std::min(border + 1, end);
    } else {
      begin = border;
    }
  }
  std::string text;
  for (std::size_t i = begin; i < end; ++i) {
    text.append(fields_[i].name).append(raw ? ":" : ": ").append(raw ? fields_[i].raw : decoded(i));
  }
  return text;
}

std::string Headers::relay_list(std::string_view which) {
  std::string text;
  for (const Relay& relay : relays()) {
    const bool inside = which.ends_with("rusted") ? relay.trusted : relay.internal;
    if (inside != among(which, "Trusted Internal")) continue;
    text.append(text.empty() ? "" : " ").append(relay.text());
  }
  return text;
}

std::optional<std::string> Headers::envelope_sender() {
  if (!settings_.envelope_sender_header.empty()) {
    const Indices& given = indices_of(lower(settings_.envelope_sender_header));
    if (!given.empty()) return without_brackets(fields_[given.front()].raw);
  }
  const auto outside = std::find_if(relays().begin(), relays().end(),
                                    [](const Relay& relay) { return !relay.trusted; });
  if (outside != relays().end() && !outside->envfrom.empty()) return outside->envfrom;
  // Fetchmail makes up a sender from X-Sender.
  const Indices& received = indices_of("received");
  const auto is_fetched = [&](std::size_t at) { return contains(fields_[at].raw, "(fetchmail"); };
  if (contains(mail::last_value(fields_, "X-Sender"), "@") &&
      std::any_of(received.begin(), received.end(), is_fetched)) {
    return std::nullopt;
  }
  // A field below a Received field was there before the last delivery, so it proves nothing.
  for (const char* name : {"x-envelope-from", "envelope-sender", "return-path"}) {
    const Indices& found = indices_of(name);
    if (!found.empty() && (received.empty() || found.front() < received.front())) {
      return without_brackets(fields_[found.front()].raw);
    }
  }
  return std::nullopt;
}

std::vector<std::string> Headers::pseudo_header(const Selector& selector) {
  const std::string_view name = selector.field;
  if (name.starts_with("ALL")) return {section(name, selector.raw)};
  if (name.starts_with(kRelayPrefix)) return {relay_list(name.substr(kRelayPrefix.size()))};
  if (std::optional<std::string> sender = envelope_sender()) return {*std::move(sender)};
  return {};
}

std::vector<std::string> Headers::values(const Selector& selector) {
  std::vector<std::string> values;
  const char initial = selector.field[0];
  if (initial >= 'A' && initial <= 'Z' && !among(selector.field, kGroups)) {
    values = pseudo_header(selector);
  }
  for (const std::size_t field : select(selector)) {
    if (selector.piece != Selector::Piece::whole) {
      add_pieces(fields_[field].raw, selector, values);
    } else {
      values.push_back(selector.raw ? mail::with_plain_line_ends(fields_[field].raw)
                                    : decoded(field));
    }
  }
  if (selector.detail != Selector::Detail::none) {
    for (std::string& value : values) value = detail_of(value, selector.detail, settings_.domains);
    std::erase(values, "");
  }
  return values;
}

}  // namespace statelane::rules::spamassassin
