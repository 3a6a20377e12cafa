// Writes matches as lines of text or of JSON.
//
// There may be a match for every few bytes of input, so all that repeats is formatted once, for
// each rule, input or line, and then copied in blocks of a fixed size.
#pragma once

#include <string>
#include <vector>

#include "cli/style.h"
#include "rules/rulebook.h"
#include "search/results.h"

namespace statelane::cli {

class Formatter {
 public:
  Formatter(const rules::RuleSet& rules, const Style& style);

  // Any thread may call it.
  void format(const search::Batch& batch, search::TextBuffer& text) const;

 private:
  template <Escape kEscape>
  void format_lines(const search::Batch& batch, std::string head, search::TextBuffer& text) const;
  void format_objects(const search::Batch& batch, const std::string& head,
                      search::TextBuffer& text) const;
  void format_ends(const search::Batch& batch, const std::string& head,
                   search::TextBuffer& text) const;
  void format_groups(const search::Batch& batch, const search::Found& found,
                     search::TextBuffer& text) const;
  // `neighbours` lie in one packet, if in any.
  void format_at(const search::Batch& neighbours, const std::string& head,
                 search::TextBuffer& text) const;
  [[nodiscard]] std::string_view label(u32 rule) const noexcept {
    return {labels_.data() + label_starts_[rule], label_starts_[rule + 1] - label_starts_[rule]};
  }

  const rules::RuleSet& rules_;
  Style style_;
  std::string labels_;  // each rule's name, with the punctuation around it
  std::vector<std::size_t> label_starts_;
};

// The lines of `scan -c`, where rules of one name count together.
[[nodiscard]] std::string format_counts(const rules::Rulebook& rules, std::vector<u64> counts,
                                        const Style& style);
// A line of `scan -l`.
[[nodiscard]] std::string format_path(const search::Subject& subject, const Style& style);

}  // namespace statelane::cli
