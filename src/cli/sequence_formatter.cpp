#include "cli/sequence_formatter.h"

#include <fmt/format.h>

#include <algorithm>

namespace statelane::cli {
namespace {

class SequenceLines {
 public:
  SequenceLines(const search::Batch& batch, const Style& style)
      : batch_(batch),
        location_(batch.subject.location),
        style_(style),
        head_(style.bed ? escaped(location_.record, Escape::terminal)
                        : heading(batch.subject.path, location_, style)) {}

  [[nodiscard]] std::string bed(const search::Found& found, std::string_view rule) const {
    const scan::Span span = forward({found.start, found.end});
    return fmt::format("{}\t{}\t{}\t{}\t{}\t{}\n", head_, span.start, span.end, printable(rule),
                       found.distance().value_or(0), location_.strand());
  }

  [[nodiscard]] std::string end(const search::Found& found, std::string_view rule) const {
    const u64 end = location_.forward(found.end);
    if (style_.json) {
      return fmt::format(R"({},"rule":"{}","end":{},"strand":"{}"}})"
                         "\n",
                         head_, escaped(rule, Escape::json), end, location_.strand());
    }
    return fmt::format("{}:{}:{}: {}\n", head_, end, location_.strand(),
                       paint(rule, kRuleColour, style_));
  }

  // A sequence is one line.
  [[nodiscard]] std::string object(const search::Found& found, std::string_view rule) const {
    const scan::Span span{found.start, found.end};
    std::string line = fmt::format(R"({},"rule":"{}",{},"line":1,"column":{},"strand":"{}")", head_,
                                   escaped(rule, Escape::json), keys_of(span),
                                   forward(span).start + 1, location_.strand());
    if (const auto distance = found.distance()) line += fmt::format(R"(,"distance":{})", *distance);
    if (!style_.groups) return line + "}\n";
    line += R"(,"groups":[)";
    for (const search::Group& group : groups_of(found)) {
      if (!line.ends_with('[')) line += ',';
      if (group.span.start == scan::kNowhere) {
        line += "null";
      } else if (group.name.empty()) {
        line += fmt::format("{{{}}}", keys_of(group.span));
      } else {
        line += fmt::format(R"({{{},"name":"{}"}})", keys_of(group.span),
                            escaped(group.name, Escape::json));
      }
    }
    return line + "]}\n";
  }

  // Bases count from 1 here, and the last is included, as in a region of samtools.
  [[nodiscard]] std::string plain(const search::Found& found, std::string_view rule) const {
    const scan::Span span = forward({found.start, found.end});
    std::string line =
        fmt::format("{}:{}:{}: {}: {}", head_,
                    paint(fmt::format("{}-{}", span.start + 1, span.end), kLineColour, style_),
                    location_.strand(), paint(rule, kRuleColour, style_),
                    paint(bases({found.start, found.end}), kTextColour, style_));
    if (const auto distance = found.distance()) line += fmt::format(" (distance {})", *distance);
    line += '\n';
    u32 number = 0;
    for (const search::Group& group : groups_of(found)) {
      ++number;
      if (group.span.start == scan::kNowhere) continue;
      line += fmt::format("  {}: {}\n",
                          group.name.empty() ? std::to_string(number) : printable(group.name),
                          bases(group.span));
    }
    return line;
  }

 private:
  [[nodiscard]] scan::Span forward(scan::Span span) const noexcept {
    const u64 a = location_.forward(span.start);
    const u64 b = location_.forward(span.end);
    return {std::min(a, b), std::max(a, b)};
  }

  // They need no escaping.
  [[nodiscard]] std::string_view bases(scan::Span span) const noexcept {
    return {text_of(batch_.text.bytes).data() + (span.start - batch_.text.offset),
            span.end - span.start};
  }

  [[nodiscard]] std::string keys_of(scan::Span span) const {
    return fmt::format(R"("start":{},"end":{},"text":"{}")", forward(span).start, forward(span).end,
                       bases(span));
  }

  [[nodiscard]] std::span<const search::Group> groups_of(const search::Found& found) const {
    if (!found.has_groups()) return {};
    return batch_.groups[found.groups];
  }

  const search::Batch& batch_;
  const inputs::Location& location_;
  const Style& style_;
  std::string head_;
};

}  // namespace

void format_in_sequence(const search::Batch& batch, const rules::RuleSet& rules, const Style& style,
                        search::TextBuffer& text) {
  const SequenceLines lines(batch, style);
  auto line_of = style.json ? &SequenceLines::object : &SequenceLines::plain;
  if (style.all_ends) line_of = &SequenceLines::end;
  if (style.bed) line_of = &SequenceLines::bed;
  for (const search::Found& found : batch.matches) {
    text.append((lines.*line_of)(found, rules.name(found.rule)));
  }
}

}  // namespace statelane::cli
