// Writes findings as lines of text, of JSON or of BED.
//
// There may be a match for every few bytes of input. So all that repeats is formatted once, for
// each rule, place or line, and then copied in blocks of a fixed size.
#pragma once

#include <string>
#include <vector>

#include "cli/style.h"
#include "cli/text_buffer.h"
#include "statelane/search/searcher.h"

namespace statelane::cli {

// Each pattern's name, escaped and with the punctuation around it. Threads share it.
class RuleLabels {
 public:
  RuleLabels(const Rules& rules, const Style& style);

  [[nodiscard]] std::string_view operator[](u32 rule) const noexcept {
    return {labels_.data() + starts_[rule], starts_[rule + 1] - starts_[rule]};
  }
  // The labels of a long word list do not fit the cache, so a batch's are fetched side by side.
  void prefetch(std::span<const Finding> findings) const noexcept {
    constexpr std::size_t kCachedBytes = std::size_t{128} << 10;
    if (labels_.size() < kCachedBytes) return;
    for (const Finding& finding : findings) __builtin_prefetch(&labels_[starts_[finding.rule]]);
  }

 private:
  std::string labels_;
  std::vector<std::size_t> starts_;
};

class Formatter {
 public:
  // The arguments outlive it.
  Formatter(const Rules& rules, const RuleLabels& labels, const Style& style) noexcept
      : rules_(rules), labels_(labels), style_(style) {}

  // As SearchOutput::Buffer::begin() and add().
  void begin(const Finding::Place& place);
  void add(std::span<const Finding> findings, TextBuffer& text);

 private:
  template <Escape kEscape>
  void add_match_lines(std::span<const Finding> matches, TextBuffer& text);
  void add_match_objects(std::span<const Finding> matches, TextBuffer& text) const;
  void add_ends(std::span<const Finding> ends, TextBuffer& text) const;

  [[nodiscard]] std::string sequence_line(const Finding& finding) const;
  [[nodiscard]] std::string sequence_object(const Finding& finding) const;
  [[nodiscard]] std::string other_line(const Finding& finding) const;
  [[nodiscard]] std::string other_object(const Finding& finding) const;

  const Rules& rules_;
  const RuleLabels& labels_;
  const Style& style_;
  std::string head_;  // of the present place
  bool in_sequence_ = false;
  std::string line_head_;  // the head and the line's number, and some bytes of padding
  std::size_t line_head_size_ = 0;
  u64 line_ = 0;  // that `line_head_` was made for
};

// The lines of `scan -c`.
[[nodiscard]] std::string format_counts(std::span<const SearchSummary::Count> counts,
                                        const Style& style);

}  // namespace statelane::cli
