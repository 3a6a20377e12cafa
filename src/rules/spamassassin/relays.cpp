// Mail servers agree only on "from SENDER by RECEIVER" and some clauses after it. What SENDER's
// names mean depends on the server that wrote it, which the brackets mostly give away.
#include "rules/spamassassin/relays.h"

#include "rules/spamassassin/text.h"

namespace statelane::rules::spamassassin {
namespace {

// The word that follows `key`, without the brackets around it.
std::string_view word_after(std::string_view text, std::string_view key) {
  const std::size_t at = text.find(key);
  if (at == kNowhere) return {};
  text.remove_prefix(at + key.size());
  text.remove_prefix(text.starts_with('<'));
  return text.substr(0, text.find_first_of(" ;>)"));
}

std::string single_spaced(std::string_view text) {
  std::string result;
  while (!text.empty()) result.append(take_word(text)) += ' ';
  return result;
}

// Reads "(ident@rdns [ip])", as Sendmail and Postfix write it, or qmail's "(ident@ip)".
void read_remark(std::string_view remark, Relay& relay) {
  remark = remark.substr(0, remark.find(contains(remark, "[") ? "[" : relay.ip));
  if (trimmed(remark).ends_with(')')) return;
  remark.remove_prefix(remark.rfind('(') + 1);
  if (const std::size_t at = remark.rfind('@'); at != kNowhere) {
    relay.ident = remark.substr(0, at);
    if (relay.ident.starts_with("IDENT:")) relay.ident.erase(0, 6);
    remark.remove_prefix(at + 1);
  }
  relay.rdns = trimmed(remark);
}

void read_sender(std::string_view sender, std::string_view rest, Relay& relay) {
  const std::string_view name = sender.substr(0, sender.find_first_of(" ("));
  const std::string_view remarks = trimmed(sender.substr(name.size()));
  std::string_view helo;
  for (const std::string_view key : {"helo=", "HELO ", "EHLO "}) {
    if (helo.empty()) helo = word_after(remarks, key);
  }
  // What the sender calls itself may look like an address too.
  std::string others(remarks);
  if (!helo.empty()) others.erase(helo.data() - remarks.data(), helo.size());
  const std::size_t bracket = others.find('[');
  if (bracket != kNowhere) relay.ip = find_ip(std::string_view(others).substr(bracket));
  if (relay.ip.empty()) relay.ip = find_ip(others);
  if (relay.ip.empty()) {
    relay.ip = name.starts_with('[') || parse_ip(name) ? find_ip(name) : "";
    relay.helo = helo;
    relay.ident = word_after(remarks, "ident=");
    return;
  }
  read_remark(others, relay);
  const bool is_exim = contains(rest, "(Exim ");
  // Sendmail and Postfix name themselves after the receiver, and put the sender's own claim first.
  const bool is_unsigned = rest.find(' ', 4) == rest.find(" with ") && remarks.starts_with('(');
  if (!helo.empty() || is_exim || is_unsigned || bracket == kNowhere) {
    if (relay.rdns.empty() && !name.starts_with('[')) relay.rdns = name;
    if (is_exim) relay.ident = word_after(remarks, "ident=");
  }
  relay.helo = helo.empty() ? name : helo;
  if (same(relay.rdns, "unknown")) relay.rdns.clear();
}

std::string authentication_of(std::string_view line, std::string_view rest) {
  const std::string_view protocol = word_after(rest, " with ");
  if (among(lower(protocol), "esmtpa esmtpsa lmtpa lmtpsa utf8smtpa utf8smtpsa asmtp http httpu")) {
    return std::string(protocol);
  }
  if (contains(line, "(authenticated")) return "Sendmail";
  return contains(line, "(Authenticated sender: ") ? "Postfix" : "";
}

// Nothing if the field records no handover between hosts.
std::optional<Relay> relay_of(std::string_view line) {
  if (!begins(line, "from ")) return std::nullopt;
  const std::size_t by = lower(line).find(" by ", 4);
  if (by == kNowhere) return std::nullopt;
  const std::string_view rest = line.substr(by);
  Relay relay;
  read_sender(trimmed(line.substr(4, by - 4)), rest, relay);
  if (relay.ip.empty()) return std::nullopt;
  relay.by = word_after(rest.substr(3), " ");
  relay.id = word_after(rest, " id ");
  relay.envfrom = word_after(line, "envelope-from ");
  if (relay.envfrom.empty()) relay.envfrom = word_after(line, "envelope-sender ");
  relay.auth = authentication_of(line, rest);
  return relay;
}

bool is_fetched(std::string_view line) {
  return contains(line, " (fetchmail") || contains(line, " (getmail");
}

// Trust ends for good at the first relay that does not earn it.
class Trust {
 public:
  explicit Trust(const Settings& settings) : settings_(settings) {}

  [[nodiscard]] bool holds() const noexcept { return trusted_; }

  void pass(Relay& relay) {
    const Networks& trusted = settings_.trusted_networks;
    const Networks& internal = settings_.internal_networks;
    const Ip ip = parse_ip(relay.ip).value_or(Ip{});
    if (!behind_msa_ && relay.auth.empty() && !is_loopback(ip)) {
      if (trusted.empty() && internal.empty()) {
        internal_ = trusted_ = trusted_ && is_private(ip);
      } else {
        trusted_ = trusted_ && (trusted.empty() ? internal : trusted).has(ip);
        internal_ = internal_ && trusted_ && (internal.empty() ? trusted : internal).has(ip);
      }
    }
    relay.trusted = trusted_;
    relay.internal = internal_;
    relay.msa = trusted_ && !behind_msa_ && settings_.msa_networks.has(ip);
    behind_msa_ |= relay.msa;
  }

 private:
  const Settings& settings_;
  bool trusted_ = true;
  bool internal_ = true;
  bool behind_msa_ = false;
};

}  // namespace

std::string Relay::text() const {
  std::string result = "[";
  const auto add = [&](std::string_view key, std::string_view value) {
    result.append(" ").append(key) += '=';
    // A sender must not be able to forge keys or relays with its name.
    for (const char c : value) result += is_space(c) || contains("#[]()<>|", {&c, 1}) ? '!' : c;
  };
  add("ip", ip);
  add("rdns", rdns);
  add("helo", helo);
  add("by", by);
  add("ident", ident);
  add("envfrom", envfrom);
  add("intl", internal ? "1" : "0");
  add("id", id);
  add("auth", auth);
  add("msa", msa ? "1" : "0");
  return result + " ]";
}

std::vector<Relay> relays_of(const std::vector<mail::Field>& fields, const Settings& settings) {
  std::vector<Relay> relays;
  Trust trust(settings);
  const auto add = [&](Relay relay, std::size_t field) {
    relay.field = field;
    trust.pass(relay);
    relays.push_back(std::move(relay));
  };
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (!same(fields[i].name, "Received")) continue;
    const std::string line = single_spaced(fields[i].raw);
    if (is_fetched(line)) {
      // The message was delivered before it was fetched, and its path is counted from there.
      if (trust.holds()) relays.clear();
    } else if (std::optional<Relay> relay = relay_of(line)) {
      add(*std::move(relay), i);
    }
  }
  for (const std::string& name : settings.originating_ip_headers) {
    const std::string_view ip = find_ip(mail::last_value(fields, name));
    if (!ip.empty()) add({.ip = std::string(ip)}, fields.size());
  }
  return relays;
}

}  // namespace statelane::rules::spamassassin
