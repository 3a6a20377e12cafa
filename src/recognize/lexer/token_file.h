// Reads a token file: the named patterns of a lexer, in order. docs/lexers.md has the format.
//
//     %x COMMENT
//     %define DIGIT [0-9]
//     NUMBER          {DIGIT}+
//     OPEN            /\*       skip begin COMMENT
//     <COMMENT>CLOSE  \*/       skip begin INITIAL
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "automata/dfa.h"
#include "statelane/recognize/generate.h"

namespace statelane::recognize {

// What the lexer does when a rule has matched.
struct TokenAction {
  u32 kind = 0;  // an index in TokenFile::kinds
  bool skip = false;
  std::optional<u32> condition;  // to begin

  friend bool operator==(const TokenAction&, const TokenAction&) = default;
};

struct TokenRule {
  automata::Dfa dfa;  // minimal, over bytes
  bool at_line_start = false;
  std::vector<u32> conditions;  // in which it applies; if none, in all that are not exclusive
  TokenAction action;
  std::string place;  // for messages
};

struct StartCondition {
  std::string name;
  bool exclusive = false;
};

struct TokenFile {
  // These two kinds come first. UNMATCHED is one byte that no rule matches.
  static constexpr u32 kUnmatched = 1;

  std::vector<std::string> kinds{"END_OF_INPUT", "UNMATCHED"};
  std::vector<StartCondition> conditions{{"INITIAL"}};
  std::vector<TokenRule> rules;

  [[nodiscard]] bool applies(const TokenRule& rule, u32 condition) const {
    return rule.conditions.empty() ? !conditions[condition].exclusive
                                   : std::ranges::count(rule.conditions, condition) != 0;
  }
};

// Throws Error, which gives the line, the column and the cause.
[[nodiscard]] TokenFile read_token_file(std::string_view text, const LexerOptions& options);

}  // namespace statelane::recognize
