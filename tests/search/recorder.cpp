#include "recorder.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <tuple>

#include "rules/compile.h"
#include "search/lines.h"
#include "support/utf8.h"

namespace statelane::test {
namespace {

std::string span_text(u64 start, u64 end) {
  return start == scan::kNowhere ? " -" : ' ' + std::to_string(start) + '-' + std::to_string(end);
}

std::string place_text(u64 line, u64 column, std::string_view text) {
  return ' ' + std::to_string(line) + ':' + std::to_string(column) + ' ' + std::string(text);
}

using Code = std::unique_ptr<pcre2_code, decltype(&pcre2_code_free)>;

Code compile(const Pattern& pattern) {
  const auto when = [&](Flags flag, u32 option) { return has(pattern.flags, flag) ? option : 0; };
  u32 options = when(Flags::caseless, PCRE2_CASELESS) | when(Flags::utf8, PCRE2_UTF);
  options |= has(pattern.flags, Flags::literal)
                 ? PCRE2_LITERAL
                 : when(Flags::dot_all, PCRE2_DOTALL) | when(Flags::multi_line, PCRE2_MULTILINE) |
                       when(Flags::unicode_classes, PCRE2_UCP) | PCRE2_NO_AUTO_POSSESS;
  int error = 0;
  PCRE2_SIZE position = 0;
  return {pcre2_compile(bytes_of(pattern.text).data(), pattern.text.size(),
                        options | PCRE2_NO_START_OPTIMIZE, &error, &position, nullptr),
          pcre2_code_free};
}

// Start, end, rule, and the text for its groups.
using Expected = std::tuple<u64, u64, u32, std::string>;

bool add_matches(const Pattern& pattern, u32 rule, std::string_view input, bool overlapping,
                 std::vector<Expected>& to) {
  const Code code = compile(pattern);
  // PCRE2 10.42 can take a group that is repeated no times for an anchor.
  if (!code || pattern.text.find("^){0}") != std::string::npos) return false;
  const std::unique_ptr<pcre2_match_data, decltype(&pcre2_match_data_free)> data(
      pcre2_match_data_create_from_pattern(code.get(), nullptr), pcre2_match_data_free);
  const PCRE2_SIZE* spans = pcre2_get_ovector_pointer(data.get());
  u32 options = 0;
  pcre2_pattern_info(code.get(), PCRE2_INFO_ALLOPTIONS, &options);
  const bool is_utf8 = (std::exchange(options, 0) & PCRE2_UTF) != 0;
  for (PCRE2_SIZE at = 0;;) {
    const int result = pcre2_match(code.get(), bytes_of(input).data(), input.size(), at, options,
                                   data.get(), nullptr);
    if (result < 0) return result == PCRE2_ERROR_NOMATCH;
    std::string groups;
    for (u32 i = 1; i < pcre2_get_ovector_count(data.get()); ++i) {
      groups += span_text(spans[2 * i], spans[2 * i + 1]);
    }
    to.emplace_back(spans[0], spans[1], rule, groups);
    if (has(pattern.flags, Flags::first_only)) return true;
    options = PCRE2_NO_UTF_CHECK | (spans[0] == spans[1] ? PCRE2_NOTEMPTY_ATSTART : 0);
    at = spans[1];
    if (overlapping && spans[0] != spans[1]) {
      at = spans[0] + 1;
      while (is_utf8 && at < input.size() && utf8::is_continuation(input[at])) ++at;
    }
  }
}

// Those of `all` that are in `disjoint` too, or that end after all before them.
std::vector<Expected> outermost(const std::vector<Expected>& all,
                                const std::vector<Expected>& disjoint) {
  std::vector<Expected> kept;
  u64 furthest = 0;
  for (const Expected& match : all) {
    const u64 end = std::get<1>(match);
    if (end > furthest || std::ranges::count(disjoint, match) != 0) kept.push_back(match);
    furthest = std::max(furthest, end);
  }
  return kept;
}

class Listing final : public SearchOutput::Buffer {
 public:
  explicit Listing(Recorder& recorder) : recorder_(recorder) {}

  void begin(const Finding::Place& /*place*/) override {}

  void add(std::span<const Finding> findings) override {
    for (const Finding& finding : findings) {
      text_ += finding.has_rule() ? line_of(finding) : finding.place->text();
      text_ += '\n';
    }
  }

  Next flush() override {
    recorder_.output += std::exchange(text_, {});
    return recorder_.on_write ? recorder_.on_write() : Next::proceed;
  }

 private:
  [[nodiscard]] std::string line_of(const Finding& finding) const {
    const u64 end = finding.end.value_or(0);
    std::string line = std::to_string(finding.rule) + span_text(finding.start.value_or(end), end);
    if (recorder_.with_text) line += place_text(finding.line, finding.column, finding.text);
    for (const Finding::Group& group : finding.groups) {
      line += span_text(group.matched ? group.start : scan::kNowhere, group.end);
    }
    return line;
  }

  Recorder& recorder_;
  std::string text_;
};

}  // namespace

std::unique_ptr<SearchOutput::Buffer> Recorder::buffer() {
  return std::make_unique<Listing>(*this);
}

rules::RuleSet rule_set(const std::vector<Pattern>& patterns) {
  rules::RuleList list;
  const u32 source = list.add_source({"test", "", true});
  for (Pattern pattern : patterns) {
    pattern.name = std::to_string(pattern.id.value_or(list.patterns.size()));
    list.add(std::move(pattern), {source});
  }
  std::optional<rules::RuleSet> rules = rules::compile_to_search(list);
  if (!rules || rules->size() != patterns.size()) throw Error(list.diagnostics().at(0).cause);
  return std::move(*rules);
}

std::optional<std::string> expected_output(const std::vector<Pattern>& patterns,
                                           std::string_view input, bool groups,
                                           search::Overlap overlap) {
  std::vector<Expected> matches;
  for (u32 rule = 0; rule < patterns.size(); ++rule) {
    std::vector<Expected> found;
    std::vector<Expected> disjoint;
    if (!add_matches(patterns[rule], rule, input, overlap != search::Overlap::none, found) ||
        !add_matches(patterns[rule], rule, input, false, disjoint)) {
      return std::nullopt;
    }
    if (overlap == search::Overlap::outermost) found = outermost(found, disjoint);
    matches.insert(matches.end(), found.begin(), found.end());
  }
  std::sort(matches.begin(), matches.end());
  std::string output;
  search::LinePosition place;
  for (const auto& [start, end, rule, group_text] : matches) {
    for (; place.offset < start; ++place.offset) {
      if (input[place.offset] == '\n') place = {place.offset, place.line + 1, place.offset + 1};
    }
    output +=
        std::to_string(rule) + span_text(start, end) +
        place_text(place.line, start - place.line_start + 1, input.substr(start, end - start)) +
        (groups ? group_text : "") + '\n';
  }
  return output;
}

Pipe::Pipe() {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) throw Error("cannot make a pipe");
  reading_ = ends[0];
  writing_ = ends[1];
}

Pipe::~Pipe() {
  close();
  ::close(reading_);
}

void Pipe::write(std::string_view text) const {
  if (::write(writing_, text.data(), text.size()) != std::ssize(text)) throw Error("cannot write");
}

void Pipe::close() {
  if (writing_ >= 0) ::close(writing_);
  writing_ = -1;
}

}  // namespace statelane::test
