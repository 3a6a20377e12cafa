// Cuts a rule file into statements, and a rule into its header and options.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "rules/lines.h"

namespace statelane::rules::snort {

using namespace words;

// A rule or a directive, with its lines joined.
struct Statement {
  struct Piece {
    std::size_t begin = 0;  // in `text`
    Origin origin;
  };

  std::string text;
  std::vector<Piece> pieces;

  // Where the file has this byte of `text`. Any other address gives the statement's start.
  [[nodiscard]] Origin origin_of(const char* byte) const noexcept;
};

// A line goes on after a backslash. As in Snort 3, so does a rule until its closing bracket.
class Statements {
 public:
  Statements(std::string_view text, u32 source) : lines_(text, source) { advance(); }

  // Returns whether there was one.
  [[nodiscard]] bool next(Statement& statement);

 private:
  // Moves to the next line that is no comment.
  void advance();

  Lines lines_;
  std::optional<Line> line_;
  std::string_view closer_;  // of the comment that is open
};

[[nodiscard]] bool is_action(std::string_view word) noexcept;
// Whether the text begins as only a rule does.
[[nodiscard]] bool opens_rule(std::string_view text);

struct Option {
  std::string_view name, value;
};

struct RuleText {
  std::vector<std::string_view> header;  // a list in square brackets is one word
  std::vector<Option> options;
};

// Throws Fault.
void cut_rule(std::string_view text, RuleText& rule);

}  // namespace statelane::rules::snort
