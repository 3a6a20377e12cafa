#include "rules/snort/run/triggers.h"

#include <algorithm>
#include <bit>
#include <bitset>
#include <unordered_map>

#include "rules/snort/text.h"
#include "statelane/error.h"

namespace statelane::rules::snort {
namespace {

// In a payload, shorter strings hit so often that the scan costs more than it saves.
constexpr std::size_t kShortest = 3;
// A second trigger has to be rarer than the first, since the first has done most of the work.
constexpr std::size_t kShortestSecond = 4;
constexpr std::size_t kMostTriggers = 2;

// Payloads and bodies of messages share a kind, so that one scan serves them all.
constexpr BufferKind kMessage = 1;

struct Choice {
  std::string text;
  bool caseless = false;
  Triggers::Scan scan;
  int worth = 0;
};

u16 occasions_of(const Rule& rule) {
  const auto when = [](bool applies, Occasion occasion) {
    return static_cast<u16>(applies << static_cast<u8>(occasion));
  };
  const Header& header = rule.header;
  const auto carries = [&](Transport transport) {
    return header.transport == Transport::any || header.transport == transport;
  };
  const Scope scope = rule.scope;
  const bool raw = scope == Scope::packet || scope == Scope::payload;
  const bool http = scope == Scope::http || scope == Scope::file;
  const bool of_fragments = std::any_of(rule.facts.begin(), rule.facts.end(), [](FactTest test) {
    return test.fact == Fact::fragment_bits || test.fact == Fact::fragment_offset;
  });
  return when(scope == Scope::packet && carries(Transport::tcp), Occasion::segment) |
         when(raw && carries(Transport::udp), Occasion::datagram) |
         when(raw && (carries(Transport::icmp) || of_fragments), Occasion::other) |
         when(scope == Scope::payload && carries(Transport::tcp), Occasion::stream) |
         when(http && header.to_server, Occasion::request) |
         when(http && header.to_client, Occasion::response) |
         when(scope == Scope::file, Occasion::file) | when(scope == Scope::dns, Occasion::dns) |
         when(scope == Scope::tls, Occasion::tls);
}

// Which scan finds what this buffer holds, if any does.
std::optional<Triggers::Scan> scan_of(BufferId id, const Buffer& buffer, Scope scope) {
  const bool plain = buffer.transforms.empty();
  if (buffer.field == Field::base64) return std::nullopt;
  if (scope == Scope::http || scope == Scope::file) {
    if (id == kPayload || (plain && is_body(buffer.field))) return Triggers::Scan{id, kMessage};
  } else if (buffer.field <= Field::sip_body) {
    if (!plain || (scope != Scope::packet && scope != Scope::payload)) return std::nullopt;
    return Triggers::Scan{kPayload, Triggers::kRaw};
  }
  return Triggers::Scan{id, kMessage + id};
}

int variety(std::string_view text) {
  std::bitset<256> seen;
  for (const u8 byte : text) seen.set(byte);
  return static_cast<int>(seen.count());
}

// Rules tend to begin a long content with its context, as "User-Agent: ", so ties go to its end.
std::string_view best_part(const Content& content) {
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
      for (const Step& step : rule.steps) {
        if (const auto* content = std::get_if<Content>(&step.what)) ++uses_[content->bytes];
      }
    }
  }

  // The rarest first.
  std::vector<Choice> choose(const Rule& rule) {
    std::vector<Choice> choices;
    for (const Step& step : rule.steps) {
      const auto* content = std::get_if<Content>(&step.what);
      if (content == nullptr) continue;
      // What many rules ask for is common in traffic too.
      const int bonus = (content->hinted ? 6 : 0) - 2 * std::bit_width(uses_[content->bytes]);
      consider(rule, step, best_part(*content), content->caseless, bonus, choices);
    }
    const bool is_weak = std::none_of(choices.begin(), choices.end(),
                                      [](const Choice& choice) { return choice.worth > 4; });
    for (const Step& step : rule.steps) {
      const auto* pcre = std::get_if<Pcre>(&step.what);
      if (pcre == nullptr || !is_weak) continue;
      const std::string text = rules_.regexes[pcre->regex].required_text();
      consider(rule, step, std::string_view(text).substr(0, kTriggerSize), true, -6, choices);
    }
    std::stable_sort(choices.begin(), choices.end(),
                     [](const Choice& a, const Choice& b) { return a.worth > b.worth; });
    for (std::size_t i = choices.size(); i-- > 1;) {
      if (choices[i].text.size() < kShortestSecond) choices.erase(choices.begin() + i);
    }
    if (choices.size() > kMostTriggers) choices.resize(kMostTriggers);
    return choices;
  }

 private:
  void consider(const Rule& rule, const Step& step, std::string_view text, bool caseless, int bonus,
                std::vector<Choice>& choices) const {
    const auto scan = scan_of(step.buffer, rules_.buffers[step.buffer], rule.scope);
    if (step.negated || !scan || text.size() < kShortest) return;
    const int size = std::min(static_cast<int>(text.size()), 12);
    choices.push_back(
        {std::string(text), caseless, *scan, size + std::min(variety(text), 8) + bonus});
  }

  const Rules& rules_;
  std::unordered_map<std::string_view, u32> uses_;
};

void add_scan(Triggers::Plan& plan, Occasion occasion, Triggers::Scan scan) {
  // The payload of an HTTP message holds its body. That of a mail holds its files only encoded.
  if (scan.kind == kMessage && occasion != Occasion::file) scan.buffer = kPayload;
  if (std::find(plan.scans.begin(), plan.scans.end(), scan) == plan.scans.end()) {
    plan.scans.push_back(scan);
  }
}

Conditions compile(const Rules& rules, std::span<Triggers::Plan> plans,
                   std::vector<u16>& occasions) {
  Chooser chooser(rules);
  Conditions::Builder builder;
  std::vector<Atom> atoms;
  for (u32 rule = 0; rule < rules.list.size(); ++rule) {
    const std::vector<Choice> choices = chooser.choose(rules.list[rule]);
    atoms.clear();
    for (const Choice& choice : choices) {
      const Flags flags = choice.caseless ? Flags::literal | Flags::caseless : Flags::literal;
      atoms.push_back(builder.atom({choice.text, flags}, choice.scan.kind));
    }
    if (!atoms.empty()) builder.trigger(rule, atoms);
    occasions.push_back(occasions_of(rules.list[rule]));
    for (u8 occasion = 0; occasion < kOccasionCount; ++occasion) {
      if ((occasions[rule] >> occasion & 1) == 0) continue;
      Triggers::Plan& plan = plans[occasion];
      plan.rules.push_back(rule);
      if (atoms.empty()) plan.untriggered.push_back(rule);
      for (const Choice& choice : choices) add_scan(plan, Occasion{occasion}, choice.scan);
    }
  }
  std::vector<Conditions::Builder::Refusal> refusals;
  Conditions conditions = std::move(builder).compile(refusals);
  // Short fixed strings always compile.
  if (!refusals.empty()) throw Error(refusals[0].error.what());
  return conditions;
}

}  // namespace

Triggers::Triggers(const Rules& rules) : conditions(compile(rules, plans, occasions)) {}

}  // namespace statelane::rules::snort
