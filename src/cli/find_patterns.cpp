#include "cli/find_patterns.h"

#include <fmt/core.h>

#include "cli/formatter.h"
#include "find/patterns.h"
#include "search/api/rules_parts.h"
#include "support/sizes.h"

namespace statelane::cli {
namespace {

// The offset of the line feed that ends the line of `offset`, or else the text's size.
u64 end_of_line(find::DocumentText& text, u64 offset) {
  constexpr u64 kStep = 1024;
  for (; offset < text.size(); offset += kStep) {
    const std::size_t feed = text.between(offset, std::min(offset + kStep, text.size())).find('\n');
    if (feed != std::string_view::npos) return offset + feed;
  }
  return text.size();
}

class PatternAnswers final : public find::PatternListener {
 public:
  PatternAnswers(const indexing::Shards& shards, const Rules& rules, FindGoal goal,
                 FindOutput& output)
      : shards_(shards),
        book_(search::RulesAccess::book(rules)),
        goal_(goal),
        output_(output),
        labels_(rules, output.style()),
        formatter_(rules, labels_, output.style()),
        counts_(rules.size()) {}

  Next found(const find::PatternMatch& match, find::DocumentText& text) override {
    found_ = true;
    ++counts_[match.rule];
    if (goal_ == FindGoal::any) return Next::stop;
    if (goal_ == FindGoal::counts) return Next::proceed;
    if (goal_ == FindGoal::lines) return add_lines(match.span, text);
    if (goal_ == FindGoal::paths)
      return output_.add_path(listed_ = shards_.catalog().name(text.hit_at(0).document));
    return add_match(match, place_of(match.span, text));
  }

  [[nodiscard]] bool can_skip(u64 document) const override {
    return goal_ == FindGoal::paths && shards_.catalog().name(document) == listed_;
  }

  void must_scan(u32 rule, u64 bytes) override {
    report(Severity::warning,
           fmt::format("the index cannot narrow the search for '{}', so {} of its text is scanned",
                       book_.name(rule), size_text(bytes)));
  }

  void limited(u32 rule, u64 document) override {
    trouble_ = true;
    report(Severity::error, fmt::format("{}: {}: {}", shards_.catalog().name(document),
                                        book_.name(rule), scan::limit_message()));
  }

  [[nodiscard]] Status finish() {
    if (goal_ == FindGoal::counts)
      output_.add_text(format_counts(search::counts_by_name(book_, counts_), output_.style()));
    output_.flush();
    if (trouble_ && !(found_ && goal_ == FindGoal::any)) return Status::trouble;
    return found_ ? Status::found : Status::nothing_found;
  }

 private:
  [[nodiscard]] FoundPlace place_of(scan::Span span, find::DocumentText& text) const {
    const Occurrence at = shards_.describe(text.hit_at(span.start));
    return {shards_.catalog().name(at.document),
            shards_.catalog().record(at.document),
            at.offset,
            at.offset + span.end - span.start,
            at.line,
            at.column,
            text.between(span.start, span.end)};
  }

  Next add_match(const find::PatternMatch& match, const FoundPlace& at) {
    if (at.path != path_ || at.record != location_.record) {
      path_ = at.path;
      location_.record = at.record;
      formatter_.begin(place_);
    }
    padded_.assign(at.text).append(Finding::kPadding, '\0');
    Finding finding{.rule = match.rule,
                    .place = &place_,
                    .start = at.start,
                    .end = at.end,
                    .line = at.line,
                    .column = at.column,
                    .text = {padded_.data(), at.text.size()},
                    .distance = match.distance};
    if (book_.patterns().traits(match.rule).combination) finding.start.reset();
    formatted_.clear();
    formatter_.add({&finding, 1}, formatted_);
    return output_.add_text(formatted_.view());
  }

  // Prints each line that the match touches, unless it has been printed.
  Next add_lines(scan::Span span, find::DocumentText& text) {
    const u64 document = text.hit_at(0).document;
    if (unprinted_.document != document) unprinted_ = {document, 0};
    u64 start = unprinted_.offset;
    if (span.start > start)
      start = span.start + 1 - shards_.describe(text.hit_at(span.start)).column;
    while (start < std::max(span.end, span.start + 1) && start < text.size()) {
      const u64 end = end_of_line(text, start);
      FoundPlace place = place_of({start, end}, text);
      if (place.text.ends_with('\r')) place.text.remove_suffix(1);
      if (output_.add_line(place) == Next::stop) return Next::stop;
      unprinted_.offset = start = end + 1;
    }
    return Next::proceed;
  }

  const indexing::Shards& shards_;
  const rules::Rulebook& book_;
  FindGoal goal_;
  FindOutput& output_;
  RuleLabels labels_;
  Formatter formatter_;
  std::string path_;
  inputs::Location location_;
  Finding::Place place_{path_, location_};
  std::string padded_;
  TextBuffer formatted_;
  std::vector<u64> counts_;
  std::string_view listed_;        // the last path that was printed
  indexing::Hit unprinted_{0, 0};  // the start of the line after the last that was printed
  bool found_ = false;
  bool trouble_ = false;
};

}  // namespace

Status answer_patterns(const indexing::Shards& shards, const Rules& rules,
                       std::optional<bool> overlapping, FindGoal goal, FindOutput& output) {
  PatternAnswers answers(shards, rules, goal, output);
  find::find_patterns(shards, search::RulesAccess::book(rules), overlapping, answers);
  return answers.finish();
}

}  // namespace statelane::cli
