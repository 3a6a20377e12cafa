#include "rules/spamassassin/tally.h"

#include "rules/spamassassin/text.h"
#include "statelane/error.h"

namespace statelane::rules::spamassassin {
namespace {

std::string_view piece_of(std::string_view text, const scan::Span& span) {
  return span.start == scan::kNowhere ? "" : text.substr(span.start, span.end - span.start);
}

std::string any_of(const std::set<std::string>& values) {
  std::string regex = "(?:";
  for (const std::string& value : values) {
    for (const char c : value) regex.append(!is_word_byte(c), '\\') += c;
    regex += '|';
  }
  regex.back() = ')';
  return regex;
}

}  // namespace

Tally::SectionScanner::SectionScanner(const Conditions& conditions)
    : hits(conditions),
      groups(
          conditions.atoms(), [&conditions](Atom atom) { return conditions.pattern(atom); }, true) {
}

Tally::Tally(const Rulebook& book, Hits& flags)
    : book_(book), flags_(flags), scanners_(book.sections.size()), counts_(book.rules.size()) {}

void Tally::clear() {
  for (const u32 rule : counted_) counts_[rule] = 0;
  counted_.clear();
  captured_.clear();
  deferred_.clear();
  limited_.reset();
}

void Tally::add(u32 rule, u32 matches) {
  if (matches == 0) return;
  if (counts_[rule] == 0) counted_.push_back(rule);
  counts_[rule] += matches;
  flags_.set(book_.rules[rule].seen, counts_[rule]);
}

void Tally::mark(u32 rule) { add(rule, 1); }

std::span<const Atom> Tally::scan(BufferKind kind, std::string_view text, bool is_subject) {
  const Section& section = book_.sections[kind];
  if (section.users.empty()) return {};
  if (!scanners_[kind]) scanners_[kind] = std::make_unique<SectionScanner>(section.conditions);
  Hits& hits = scanners_[kind]->hits;
  hits.clear();
  const std::span<const Atom> atoms = hits.scan(0, bytes_of(text));
  for (const Atom atom : atoms) {
    for (const u32 number : section.users[atom]) {
      const Rule& rule = book_.rules[number];
      const u32 room = rule.max_hits - counts_[number];
      if (room == 0 || (is_subject && rule.no_subject)) continue;
      if (rule.templated) {
        deferred_[number].emplace_back(text);
        continue;
      }
      if (rule.captures) capture(number, text);
      add(number, room == 1 ? 1 : hits.count_matches(atom, bytes_of(text), room));
    }
  }
  const std::optional<Atom> limited = hits.limited();
  if (limited && !section.users[*limited].empty()) limited_ = section.users[*limited].front();
  return atoms;
}

void Tally::capture(u32 rule, std::string_view text) {
  const Atom atom = book_.rules[rule].atom;
  scan::Matcher& groups = scanners_[book_.rules[rule].buffer]->groups;
  groups.begin();
  scan::Cursor cursor;
  for (u32 found = counts_[rule];
       found < book_.rules[rule].max_hits && cursor.at <= text.size() &&
       groups.next(atom, {bytes_of(text)}, cursor, text.size()) == scan::Outcome::match;
       ++found) {
    for (const syntax::GroupName& group : groups.names(atom)) {
      const std::string_view value = piece_of(text, groups.spans(atom)[group.number]);
      if (value.empty()) continue;
      std::set<std::string>& values = captured_[group.name];
      if (values.size() < kCaptureLimit) {
        values.emplace(value);
      } else {
        limited_ = rule;
      }
    }
  }
}

std::string_view Tally::target_of(Atom redirector, std::string_view uri) {
  scan::Matcher& groups = scanners_[kUri]->groups;
  groups.begin();
  scan::Cursor cursor;
  if (groups.next(redirector, {bytes_of(uri)}, cursor, uri.size()) != scan::Outcome::match)
    return {};
  return groups.spans(redirector).size() > 1 ? piece_of(uri, groups.spans(redirector)[1]) : "";
}

void Tally::count_template(u32 rule, const std::vector<std::string>& texts) {
  Pattern pattern = book_.rules[rule].pattern;
  bool complete = true;
  pattern.text = fill_templates(pattern.text, [&](std::string_view name) {
    const auto found = captured_.find(name);
    complete &= found != captured_.end();
    return complete ? any_of(found->second) : "";
  });
  if (!complete) return;
  scan::Matcher matcher(
      1, [&](u32) { return pattern; }, false);
  for (const std::string& text : texts) {
    matcher.begin();
    scan::Cursor cursor;
    while (counts_[rule] < book_.rules[rule].max_hits && cursor.at <= text.size()) {
      const scan::Outcome outcome = matcher.next(0, {bytes_of(text)}, cursor, text.size());
      if (outcome == scan::Outcome::limit) limited_ = rule;
      if (outcome != scan::Outcome::match) break;
      add(rule, 1);
    }
  }
}

void Tally::finish() {
  for (const auto& [rule, texts] : deferred_) {
    try {
      count_template(rule, texts);
    } catch (const PatternError&) {
      limited_ = rule;  // what was captured is too long for a pattern
    }
  }
}

}  // namespace statelane::rules::spamassassin
