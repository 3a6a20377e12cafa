#include "cli/formatter.h"

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <utility>

#include "cli/sequence_formatter.h"

namespace statelane::cli {
namespace {

using search::Batch;
using search::Found;
using search::TextBuffer;

constexpr std::size_t kBlock = 32;
// For the numbers and the punctuation of one match, and what is written past its end.
constexpr std::size_t kSlack = 256;

char* put(char* out, std::string_view text) noexcept {
  std::memcpy(out, text.data(), text.size());
  return out + text.size();
}

// Reads and writes up to kBlock bytes too many.
char* put_blocks(char* out, std::string_view text) noexcept {
  std::size_t at = 0;
  do {
    std::memcpy(out + at, text.data() + at, kBlock);
    at += kBlock;
  } while (at < text.size());
  return out + text.size();
}

// The digits of each number below 1000, and in the last byte how many they are.
constexpr auto kSmallNumbers = [] {
  std::array<std::array<char, 4>, 1000> numbers{};
  for (unsigned number = 0; number < numbers.size(); ++number) {
    const int size = 1 + int{number >= 10} + int{number >= 100};
    numbers[number][3] = static_cast<char>(size);
    unsigned rest = number;
    for (int at = size - 1; at >= 0; --at, rest /= 10) {
      numbers[number][at] = static_cast<char>('0' + rest % 10);
    }
  }
  return numbers;
}();

inline char* put_number(char* out, u64 number) noexcept {
  if (number >= kSmallNumbers.size()) return std::to_chars(out, out + 20, number).ptr;
  std::memcpy(out, kSmallNumbers[number].data(), 4);
  return out + kSmallNumbers[number][3];
}

std::string_view text_at(const Batch& batch, u64 start, u64 end) noexcept {
  return {text_of(batch.text.bytes).data() + (start - batch.text.offset), end - start};
}

void append_escaped(std::string& to, std::string_view text, Escape escape) {
  const std::size_t size = to.size();
  to.resize(size + text.size() * kEscapeGrowth);
  to.resize(write_escaped(to.data() + size, text, escape) - to.data());
}

}  // namespace

Formatter::Formatter(const rules::RuleSet& rules, const Style& style)
    : rules_(rules), style_(style) {
  std::string before = style.json ? R"(,"rule":")" : ": ";
  std::string after = style.json ? "\"" : ": ";
  if (!style.json && style.all_ends) after = "\n";
  if (style.colour) {
    before += kRuleColour;
    after.insert(0, kNoColour);
    if (!style.all_ends) after += kTextColour;
  }
  label_starts_.reserve(rules.size() + 1);
  for (u32 rule = 0; rule < rules.size(); ++rule) {
    label_starts_.push_back(labels_.size());
    append_escaped(labels_ += before, rules.name(rule), style.escape());
    labels_ += after;
  }
  label_starts_.push_back(labels_.size());
  labels_.append(kBlock, '\0');
}

void Formatter::format(const Batch& batch, TextBuffer& text) const {
  const search::Subject& subject = batch.subject;
  if (!subject.location.record.empty()) return format_in_sequence(batch, rules_, style_, text);
  if (!subject.packets)
    return format_at(batch, heading(subject.path, subject.location, style_), text);
  search::LineTracker lines(batch.text, batch.from);
  for (const Found& found : batch.matches) {
    search::Place from = batch.from;
    if (!style_.all_ends) {
      lines.move_to(found.start);
      from = {found.start, lines.line(), found.start + 1 - lines.column(found.start)};
    }
    const std::string head = heading(subject.path, subject.location_of(found), style_);
    format_at({subject, {&found, 1}, batch.groups, batch.text, from}, head, text);
  }
}

void Formatter::format_at(const Batch& neighbours, const std::string& head,
                          TextBuffer& text) const {
  if (style_.json) {
    return style_.all_ends ? format_ends(neighbours, head, text)
                           : format_objects(neighbours, head, text);
  }
  if (style_.all_ends) return format_ends(neighbours, head + ':', text);
  if (style_.terminal) return format_lines<Escape::terminal>(neighbours, head + ':', text);
  format_lines<Escape::line_breaks>(neighbours, head + ':', text);
}

template <Escape kEscape>
void Formatter::format_lines(const Batch& batch, std::string head, TextBuffer& text) const {
  const bool colour = style_.colour;
  if (colour) head += kLineColour;
  const std::size_t line_at = head.size();
  head.append(2 * kBlock, '\0');
  std::string_view line_head;

  search::LineTracker lines(batch.text, batch.from);
  for (const Found& found : batch.matches) {
    if (lines.move_to(found.start)) {
      char* end = put_number(head.data() + line_at, lines.line());
      end = colour ? put(put(end, kNoColour), ":") : put(end, ":");
      line_head = {head.data(), end};
    }
    const std::string_view name = label(found.rule);
    const std::string_view match = text_at(batch, found.start, found.end);
    char* out = text.room(head.size() + name.size() + match.size() * kEscapeGrowth + kSlack);
    out = put_number(put_blocks(out, line_head), lines.column(found.start));
    out = write_padded<kEscape>(put_blocks(out, name), match);
    if (colour) out = put(out, kNoColour);
    if (const auto distance = found.distance()) [[unlikely]] {
      out = put(put_number(put(out, " (distance "), *distance), ")");
    }
    text.commit(put(out, "\n"));
    if (found.has_groups()) format_groups(batch, found, text);
  }
}

void Formatter::format_objects(const Batch& batch, const std::string& head,
                               TextBuffer& text) const {
  const u64 skipped = batch.subject.skipped;
  search::LineTracker lines(batch.text, batch.from);
  for (const Found& found : batch.matches) {
    lines.move_to(found.start);
    const std::string_view name = label(found.rule);
    const std::string_view match = text_at(batch, found.start, found.end);
    const bool has_span = !rules_.traits(found.rule).combination;
    char* out = text.room(head.size() + name.size() + match.size() * kEscapeGrowth + kSlack);
    out = put_blocks(put(out, head), name);
    if (has_span) out = put_number(put(out, R"(,"start":)"), found.start + skipped);
    out = put_number(put(out, R"(,"end":)"), found.end + skipped);
    out = put_number(put(out, R"(,"line":)"), lines.line());
    out = put_number(put(out, R"(,"column":)"), lines.column(found.start));
    if (has_span) out = put(write_padded<Escape::json>(put(out, R"(,"text":")"), match), "\"");
    if (const auto distance = found.distance())
      out = put_number(put(out, R"(,"distance":)"), *distance);
    text.commit(out);
    if (style_.groups && has_span) {
      text.append(R"(,"groups":[)");
      if (found.has_groups()) format_groups(batch, found, text);
      text.append("]");
    }
    text.append("}\n");
  }
}

void Formatter::format_groups(const Batch& batch, const Found& found, TextBuffer& text) const {
  u32 number = 0;
  for (const search::Group& group : batch.groups[found.groups]) {
    if (++number > 1 && style_.json) text.append(",");
    if (group.span.start == scan::kNowhere) {
      if (style_.json) text.append("null");
      continue;
    }
    const std::string name = escaped(group.name, style_.escape());
    const std::string match =
        escaped(text_at(batch, group.span.start, group.span.end), style_.escape());
    if (style_.json) {
      text.append(fmt::format(R"({{"start":{},"end":{},"text":"{}"{}}})",
                              group.span.start + batch.subject.skipped,
                              group.span.end + batch.subject.skipped, match,
                              name.empty() ? "" : fmt::format(R"(,"name":"{}")", name)));
    } else {
      text.append(fmt::format("  {}: {}\n", name.empty() ? std::to_string(number) : name, match));
    }
  }
}

void Formatter::format_ends(const Batch& batch, const std::string& head, TextBuffer& text) const {
  for (const Found& found : batch.matches) {
    const std::string_view name = label(found.rule);
    const u64 end = found.end + batch.subject.skipped;
    char* out = put(text.room(head.size() + name.size() + kSlack), head);
    text.commit(style_.json ? put(put_number(put(put_blocks(out, name), R"(,"end":)"), end), "}\n")
                            : put_blocks(put_number(out, end), name));
  }
}

std::string format_counts(const rules::Rulebook& rules, std::vector<u64> counts,
                          const Style& style) {
  const std::vector<u32> namesakes = rules.namesakes();
  for (u32 rule = 0; rule < rules.size(); ++rule) {
    if (namesakes[rule] != rule) counts[namesakes[rule]] += std::exchange(counts[rule], 0);
  }
  std::string text;
  for (u32 rule = 0; rule < rules.size(); ++rule) {
    if (counts[rule] == 0) continue;
    if (style.json) text += R"({"rule":")";
    if (style.colour) text += kRuleColour;
    append_escaped(text, rules.name(rule), style.escape());
    if (style.colour) text += kNoColour;
    text += style.json ? R"(","count":)" : "\t";
    text += std::to_string(counts[rule]);
    text += style.json ? "}\n" : "\n";
  }
  return text;
}

std::string format_path(const search::Subject& subject, const Style& style) {
  return heading(subject.path, {}, style) + (style.json ? "}\n" : "\n");
}

}  // namespace statelane::cli
