#include "cli/formatter.h"

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <cmath>

namespace statelane::cli {
namespace {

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

void append_escaped(std::string& to, std::string_view text, Escape escape) {
  const std::size_t size = to.size();
  to.resize(size + text.size() * kEscapeGrowth);
  to.resize(write_escaped(to.data() + size, text, escape) - to.data());
}

std::string json_value(const std::variant<std::string_view, double>& value) {
  const double* number = std::get_if<double>(&value);
  if (number == nullptr) return json_string(std::get<std::string_view>(value));
  return std::isfinite(*number) ? fmt::format("{}", *number) : "null";
}

std::string span_keys(u64 start, u64 end, std::string_view text) {
  return fmt::format(R"("start":{},"end":{},"text":{})", start, end, json_string(text));
}

std::string groups_key(std::span<const Finding::Group> groups) {
  std::string text = R"(,"groups":[)";
  for (const Finding::Group& group : groups) {
    if (&group != groups.data()) text += ',';
    if (!group.matched) {
      text += "null";
      continue;
    }
    text += '{' + span_keys(group.start, group.end, group.text);
    text += group.name.empty() ? "}" : R"(,"name":)" + json_string(group.name) + '}';
  }
  return text + ']';
}

std::string group_lines(std::span<const Finding::Group> groups, Escape escape) {
  std::string text;
  u32 number = 0;
  for (const Finding::Group& group : groups) {
    ++number;
    if (!group.matched) continue;
    text += fmt::format("  {}: {}\n",
                        group.name.empty() ? std::to_string(number) : escaped(group.name, escape),
                        escaped(group.text, escape));
  }
  return text;
}

}  // namespace

RuleLabels::RuleLabels(const Rules& rules, const Style& style) {
  std::string before = style.json ? R"(,"rule":")" : ": ";
  std::string after = style.json ? "\"" : ": ";
  if (!style.json && style.all_ends) after = "\n";
  if (style.colour) {
    before += kRuleColour;
    after.insert(0, kNoColour);
    if (!style.all_ends) after += kTextColour;
  }
  const std::size_t count = style.lists_matches ? rules.pattern_count() : 0;
  starts_.reserve(count + 1);
  for (std::size_t rule = 0; rule < count; ++rule) {
    starts_.push_back(labels_.size());
    append_escaped(labels_ += before, rules.name(rule), style.escape());
    labels_ += after;
  }
  starts_.push_back(labels_.size());
  labels_.append(kBlock, '\0');
}

void Formatter::begin(const Finding::Place& place) {
  head_ = style_.bed ? printable(place.record()) : heading(place, style_);
  in_sequence_ = !place.record().empty();
  line_ = 0;
}

// Only the findings of patterns come several at a time, and those are all of one kind.
void Formatter::add(std::span<const Finding> findings, TextBuffer& text) {
  const Finding::Kind kind = findings.front().kind;
  if (kind != Finding::Kind::match && kind != Finding::Kind::end) {
    for (const Finding& finding : findings) {
      text.append(style_.json ? other_object(finding) : other_line(finding));
    }
    return;
  }
  labels_.prefetch(findings);
  if (in_sequence_) {
    for (const Finding& finding : findings) {
      text.append(style_.json ? sequence_object(finding) : sequence_line(finding));
    }
  } else if (kind == Finding::Kind::end) {
    add_ends(findings, text);
  } else if (style_.json) {
    add_match_objects(findings, text);
  } else if (style_.terminal) {
    add_match_lines<Escape::terminal>(findings, text);
  } else {
    add_match_lines<Escape::line_breaks>(findings, text);
  }
}

template <Escape kEscape>
void Formatter::add_match_lines(std::span<const Finding> matches, TextBuffer& text) {
  const bool colour = style_.colour;
  const std::size_t line_at = head_.size() + 1 + (colour ? kLineColour.size() : 0);
  if (line_ == 0) {
    (line_head_ = head_).append(":").append(colour ? kLineColour : "").append(2 * kBlock, '\0');
  }
  // The loop writes through a char pointer, which would make it load members again each time.
  char* const head = line_head_.data();
  std::size_t head_size = line_head_size_;
  u64 line = line_;
  const RuleLabels& labels = labels_;
  for (const Finding& match : matches) {
    if (match.line != line) {
      line = match.line;
      char* end = put_number(head + line_at, line);
      head_size = (colour ? put(put(end, kNoColour), ":") : put(end, ":")) - head;
    }
    const std::string_view name = labels[match.rule];
    const std::string_view bytes = match.text;
    char* out = text.room(head_size + name.size() + bytes.size() * kEscapeGrowth + kSlack);
    out = put_number(put_blocks(out, {head, head_size}), match.column);
    out = write_padded<kEscape>(put_blocks(out, name), bytes);
    if (colour) out = put(out, kNoColour);
    if (match.distance) [[unlikely]] {
      out = put(put_number(put(out, " (distance "), *match.distance), ")");
    }
    text.commit(put(out, "\n"));
    if (!match.groups.empty()) [[unlikely]] {
      text.append(group_lines(match.groups, kEscape));
    }
  }
  line_head_size_ = head_size;
  line_ = line;
}

void Formatter::add_match_objects(std::span<const Finding> matches, TextBuffer& text) const {
  for (const Finding& match : matches) {
    const std::string_view name = labels_[match.rule];
    char* out = text.room(head_.size() + name.size() + match.text.size() * kEscapeGrowth + kSlack);
    out = put_blocks(put(out, head_), name);
    if (match.start) out = put_number(put(out, R"(,"start":)"), *match.start);
    out = put_number(put(out, R"(,"end":)"), match.end.value_or(0));
    out = put_number(put(out, R"(,"line":)"), match.line);
    out = put_number(put(out, R"(,"column":)"), match.column);
    if (match.start) {
      out = put(write_padded<Escape::json>(put(out, R"(,"text":")"), match.text), "\"");
    }
    if (match.distance) out = put_number(put(out, R"(,"distance":)"), *match.distance);
    text.commit(out);
    if (style_.groups && match.start) text.append(groups_key(match.groups));
    text.append("}\n");
  }
}

void Formatter::add_ends(std::span<const Finding> ends, TextBuffer& text) const {
  for (const Finding& finding : ends) {
    const std::string_view name = labels_[finding.rule];
    const u64 end = finding.end.value_or(0);
    char* out = put(text.room(head_.size() + name.size() + kSlack), head_);
    text.commit(style_.json ? put(put_number(put(put_blocks(out, name), R"(,"end":)"), end), "}\n")
                            : put_blocks(put_number(put(out, ":"), end), name));
  }
}

std::string Formatter::sequence_line(const Finding& finding) const {
  const std::string_view rule = rules_.name(finding.rule);
  const char strand = finding.place->strand();
  const u64 end = finding.end.value_or(0);
  const u64 start = finding.start.value_or(end);
  if (style_.bed) {
    return fmt::format("{}\t{}\t{}\t{}\t{}\t{}\n", head_, start, end, printable(rule),
                       finding.distance.value_or(0), strand);
  }
  if (finding.kind == Finding::Kind::end) {
    return fmt::format("{}:{}:{}: {}\n", head_, end, strand, paint(rule, kRuleColour, style_));
  }
  // Bases count from 1 here, and the last is included, as in a region of samtools.
  return fmt::format("{}:{}:{}: {}: {}{}\n{}", head_,
                     paint(fmt::format("{}-{}", start + 1, end), kLineColour, style_), strand,
                     paint(rule, kRuleColour, style_), paint(finding.text, kTextColour, style_),
                     finding.distance ? fmt::format(" (distance {})", *finding.distance) : "",
                     group_lines(finding.groups, Escape::terminal));
}

std::string Formatter::sequence_object(const Finding& finding) const {
  const u64 end = finding.end.value_or(0);
  std::string text = head_ + std::string(labels_[finding.rule]);
  if (finding.kind == Finding::Kind::end) {
    text += fmt::format(R"(,"end":{})", end);
  } else {
    text += fmt::format(R"(,{},"line":{},"column":{})",
                        span_keys(finding.start.value_or(end), end, finding.text), finding.line,
                        finding.column);
  }
  text += fmt::format(R"(,"strand":"{}")", finding.place->strand());
  if (finding.distance) text += fmt::format(R"(,"distance":{})", *finding.distance);
  if (style_.groups) text += groups_key(finding.groups);
  return text + "}\n";
}

std::string Formatter::other_line(const Finding& finding) const {
  if (!finding.alert.empty()) return escaped(finding.alert, style_.escape()) + '\n';
  std::string text = head_;
  if (finding.has_rule()) text += ": " + paint(rules_.name(finding.rule), kRuleColour, style_);
  if (!finding.text.empty()) text += ": " + escaped(finding.text, style_.escape());
  return text + '\n';
}

std::string Formatter::other_object(const Finding& finding) const {
  std::string text = head_;
  if (finding.has_rule()) text += R"(,"rule":)" + json_string(rules_.name(finding.rule));
  if (finding.start && finding.end) {
    text += fmt::format(R"(,"start":{},"end":{})", *finding.start, *finding.end);
  }
  for (const Finding::Field& field : finding.fields) {
    text += ',' + json_string(field.name) + ':' + json_value(field.value);
  }
  return text + "}\n";
}

std::string format_counts(std::span<const SearchSummary::Count> counts, const Style& style) {
  std::string text;
  for (const auto& [rule, matches] : counts) {
    if (style.json) {
      text += R"({"rule":)" + json_string(rule) + R"(,"count":)" + std::to_string(matches) + "}\n";
      continue;
    }
    // A tab in the name would make a third column.
    for (const char byte : paint(rule, kRuleColour, style)) {
      byte == '\t' ? text += "\\t" : text += byte;
    }
    text += '\t' + std::to_string(matches) + '\n';
  }
  return text;
}

}  // namespace statelane::cli
