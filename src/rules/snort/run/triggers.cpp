#include "rules/snort/run/triggers.h"

#include <algorithm>
#include <bit>
#include <bitset>
#include <map>
#include <unordered_map>

#include "statelane/error.h"

namespace statelane::rules::snort {
namespace {

// With et-open.rules, strings of 3 bytes made the scan half as fast as it is with 4 or more.
constexpr std::size_t kShortest = 4;
// The first trigger has done most of the work, so a second has to be cheap to scan for.
constexpr std::size_t kShortestSecond = 8;
constexpr std::size_t kMostTriggers = 2;

// What most HTTP messages hold makes a poor trigger, however long it is.
constexpr std::string_view kCommonText =
    "get /index.html http/1.1\r\nhost: www.\r\nuser-agent: mozilla/5.0 (windows nt 10.0; win64; "
    "x64) applewebkit/537.36 (khtml, like gecko) chrome/ safari/ gecko/20100101 firefox/\r\n"
    "accept: */*\r\naccept: text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8\r\n"
    "accept-language: en-us,en;q=0.5\r\naccept-encoding: gzip, deflate\r\nreferer: http://www."
    "\r\ncookie: \r\nconnection: keep-alive\r\n\r\npost / http/1.1 200 ok\r\nserver: nginx\r\n"
    "date: gmt\r\ncontent-type: text/html; charset=utf-8\r\ncontent-type: image/\r\n"
    "content-length: \r\nlast-modified: \r\netag: \r\nexpires: \r\ncache-control: no-cache\r\n"
    "connection: close\r\n\r\n.com/ <script function( var return document.";

struct Choice {
  std::string text;
  bool caseless = false;
  Triggers::Scan scan;
  int score = 0;
};

Uses unit_types_of(const Rule& rule) {
  const auto when = [](bool applies, UnitType type) {
    return static_cast<u16>(applies << static_cast<u8>(type));
  };
  const Header& header = rule.header;
  const auto carries = [&](Transport transport) {
    return header.transport == Transport::any || header.transport == transport;
  };
  const Scope scope = rule.scope;
  const bool raw = scope == Scope::packet || scope == Scope::payload;
  const bool http = scope == Scope::http || scope == Scope::file;
  return when(scope == Scope::packet && carries(Transport::tcp), UnitType::segment) |
         when(raw && carries(Transport::udp), UnitType::datagram) |
         when(raw && (carries(Transport::icmp) || rule.tests_fragments), UnitType::other) |
         when(scope == Scope::payload && carries(Transport::tcp), UnitType::stream) |
         when(http && header.to_server, UnitType::request) |
         when(http && header.to_client, UnitType::response) |
         when(scope == Scope::file, UnitType::file) |
         when(scope == Scope::message, UnitType::message) | header.to_client << kUnitTypeCount |
         header.to_server << (kUnitTypeCount + 1);
}

// Snort 2's header buffer differs from what was sent only where a cookie's value is cut out.
bool may_span_cookie(std::string_view text) {
  return std::adjacent_find(text.begin(), text.end(), [](char a, char b) {
           return (a == ':' || a == ' ' || a == '\t') && (b == '\r' || b == '\n');
         }) != text.end();
}

// Which scan finds the text in this buffer, if any does.
std::optional<Triggers::Scan> scan_of(BufferId id, const Buffer& buffer, Scope scope,
                                      std::string_view text) {
  const bool plain = buffer.transforms.empty();
  const Triggers::Scan raw{id, Triggers::kRaw};
  if (id == kDecoded) return std::nullopt;
  if (buffer.type->layer == BufferType::Layer::payload) {
    const bool is_scanned = plain && scope != Scope::message;
    return is_scanned ? std::optional(raw) : std::nullopt;
  }
  if (plain && buffer.is("http.header:snort2")) {
    return may_span_cookie(text) ? std::nullopt : std::optional(raw);
  }
  return plain && buffer.type->is_verbatim ? raw : Triggers::Scan{id, id};
}

// One at a fixed offset is best. That offset lies within any window of a stream that begins a turn.
Guard guard_of(const Rule& rule) {
  constexpr i64 kFarthestGuard = 1024;
  Guard guard;
  for (const Step& step : rule.payload.steps) {
    const auto* content = std::get_if<Literal>(&step.what);
    if (content == nullptr || step.negated || step.buffer != kPayload ||
        content->bytes.size() < 2) {
      continue;
    }
    const u16 pair = pair_at(content->bytes.data());
    const std::optional<Distance>& depth = content->depth;
    const auto [offset, source] = step.offset;
    if (depth && depth->number == std::ssize(content->bytes) && step.after == kNoStep &&
        source == kNoStep && offset >= 0 && offset < kFarthestGuard) {
      return {pair, static_cast<u16>(offset)};
    }
    if (guard.pair == 0) guard.pair = pair;
  }
  return guard;
}

// A rule that sets a flowbit comes before those that test it, so that one packet can do both.
u8 rank_of(const Rule& rule) {
  if (rule.passes) return 0;
  if (rule.bit_changes.empty()) return 3;
  return rule.tested_bits.empty() ? 1 : 2;
}

int variety(std::string_view text) {
  std::bitset<256> seen;
  for (const u8 byte : text) seen.set(byte);
  return static_cast<int>(seen.count());
}

// Rules tend to begin a long content with its context, as "User-Agent: ", so ties go to its end.
std::string_view best_part(const Literal& content) {
  std::string_view text = content.bytes;
  if (content.hint_size != 0 && content.hint_offset < text.size()) {
    text = text.substr(content.hint_offset, content.hint_size);
  }
  if (text.size() <= kTriggerSize) return text;
  const std::string_view front = text.substr(0, kTriggerSize);
  const std::string_view back = text.substr(text.size() - kTriggerSize);
  return variety(front) > 2 * variety(back) ? front : back;
}

class Chooser {
 public:
  explicit Chooser(const Rules& rules) : rules_(rules) {
    for (const Rule& rule : rules.list) {
      for (const Step& step : rule.payload.steps) {
        if (const auto* content = std::get_if<Literal>(&step.what)) ++uses_[content->bytes];
      }
    }
  }

  // The rarest first.
  std::vector<Choice> choose(const Rule& rule) {
    std::vector<Choice> choices;
    for (const Step& step : rule.payload.steps) {
      const auto* content = std::get_if<Literal>(&step.what);
      if (content == nullptr) continue;
      // What many rules ask for is common in traffic too.
      const int bonus = (content->hinted ? 6 : 0) - 2 * std::bit_width(uses_[content->bytes]);
      consider(rule, step, best_part(*content), content->caseless, bonus, choices);
    }
    const bool is_weak = std::none_of(choices.begin(), choices.end(),
                                      [](const Choice& choice) { return choice.score > 4; });
    for (const Step& step : rule.payload.steps) {
      const auto* pcre = std::get_if<RegexMatch>(&step.what);
      if (pcre == nullptr || !is_weak) continue;
      const std::string text = rules_.regexes[pcre->regex].required_text();
      consider(rule, step, std::string_view(text).substr(0, kTriggerSize), true, -6, choices);
    }
    std::stable_sort(choices.begin(), choices.end(),
                     [](const Choice& a, const Choice& b) { return a.score > b.score; });
    for (std::size_t i = choices.size(); i-- > 1;) {
      if (choices[i].text.size() < kShortestSecond || choices[i].score < 0) {
        choices.erase(choices.begin() + i);
      }
    }
    if (choices.size() > kMostTriggers) choices.resize(kMostTriggers);
    return choices;
  }

 private:
  void consider(const Rule& rule, const Step& step, std::string_view text, bool caseless, int bonus,
                std::vector<Choice>& choices) const {
    const auto scan = scan_of(step.buffer, rules_.buffers[step.buffer], rule.scope, text);
    if (step.negated || !scan || text.size() < kShortest) return;
    if (kCommonText.find(lower(text)) != std::string_view::npos) bonus -= 20;
    if (text.size() < kShortestSecond) bonus -= 4;
    const int size = std::min(static_cast<int>(text.size()), 12);
    choices.push_back(
        {std::string(text), caseless, *scan, size + std::min(variety(text), 8) + bonus});
  }

  const Rules& rules_;
  std::unordered_map<std::string_view, u32> uses_;
};

void add_scan(Triggers::Plan& plan, UnitType type, Triggers::Scan scan) {
  if (scan.kind == Triggers::kRaw && type != UnitType::file) {
    plan.scans_raw = true;
    return;
  }
  if (std::find(plan.scans.begin(), plan.scans.end(), scan) == plan.scans.end()) {
    plan.scans.push_back(scan);
  }
}

}  // namespace

Triggers::Triggers(const Rules& rules) : conditions(compile(rules)) {}

Conditions Triggers::compile(const Rules& rules) {
  std::map<Header, u32> header_numbers;
  Chooser chooser(rules);
  Conditions::Builder builder;
  std::vector<Atom> atoms;
  for (u32 rule = 0; rule < rules.list.size(); ++rule) {
    const Rule& whole = rules.list[rule];
    const auto [header, is_new] = header_numbers.try_emplace(whole.header, headers.size());
    if (is_new) headers.push_back(whole.header);
    const Uses uses = unit_types_of(whole);
    entries.push_back({header->second, guard_of(whole), uses, rank_of(whole)});
    const std::vector<Choice> choices = chooser.choose(whole);
    atoms.clear();
    for (const Choice& choice : choices) {
      const Flags flags = choice.caseless ? Flags::literal | Flags::caseless : Flags::literal;
      atoms.push_back(builder.atom({choice.text, flags}, choice.scan.kind));
      if (atoms.back() >= atom_uses.size()) atom_uses.resize(atoms.back() + 1);
      atom_uses[atoms.back()] |= uses;
    }
    if (!atoms.empty()) builder.trigger(rule, atoms);
    for (u8 type = 0; type < kUnitTypeCount; ++type) {
      if ((uses >> type & 1) == 0) continue;
      Triggers::Plan& plan = plans[type];
      plan.rules.push_back(rule);
      if (atoms.empty()) plan.untriggered.push_back(rule);
      for (const Choice& choice : choices) add_scan(plan, UnitType{type}, choice.scan);
    }
  }
  const auto by_rank = [&](u32 a, u32 b) { return entries[a].rank < entries[b].rank; };
  for (Plan& plan : plans) {
    std::stable_sort(plan.rules.begin(), plan.rules.end(), by_rank);
    std::stable_sort(plan.untriggered.begin(), plan.untriggered.end(), by_rank);
  }
  std::vector<Conditions::Builder::Refusal> refusals;
  Conditions compiled = std::move(builder).compile(refusals);
  // Short fixed strings always compile.
  if (!refusals.empty()) throw Error(refusals[0].error.what());
  return compiled;
}

}  // namespace statelane::rules::snort
