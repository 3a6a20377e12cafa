#include "rules/modifiers.h"

#include <fmt/core.h>

#include <algorithm>

#include "rules/iupac.h"
#include "support/byte_set.h"
#include "syntax/parser.h"
#include "syntax/settings.h"

namespace statelane::rules {
namespace {

bool is_word(char byte) { return kWordBytes.has(static_cast<u8>(byte)); }

std::string as_pattern(std::string_view literal) {
  std::string pattern;
  for (const char byte : literal) {
    if (byte == '\0') {
      pattern += "\\x00";
      continue;
    }
    if (!is_word(byte) && static_cast<u8>(byte) < 0x80) pattern += '\\';
    pattern += byte;
  }
  return pattern;
}

// Throws PatternError.
std::string whole_word_text(const Pattern& pattern) {
  const std::string& text = pattern.text;
  const bool literal = has(pattern.flags, Flags::literal);
  bool unicode = has(pattern.flags, Flags::utf8 | Flags::unicode_classes);
  if (!unicode && !text.empty() && (literal || std::all_of(text.begin(), text.end(), is_word))) {
    // Next to a known character, a boundary says the same as look-around, and costs less. An error
    // may put any character there, and then it takes both to keep to the word's edges.
    const bool exact = pattern.edit_distance == 0 && pattern.hamming_distance == 0;
    const auto edge = [&](char byte, const std::string& look) -> std::string {
      if (exact) return is_word(byte) ? "\\b" : "\\B";
      return is_word(byte) ? look + "\\b" : look;
    };
    return edge(text.front(), R"((?<!\w))") + as_pattern(text) + edge(text.back(), R"((?!\w))");
  }

  // Parsed alone, its faults have their own positions, and `a)(b` is one of them.
  syntax::Forest forest;
  unicode |= syntax::parse(text, pattern.flags, forest).utf8;
  const std::size_t settings = literal ? 0 : syntax::settings_size(text);
  std::string body = literal ? as_pattern(text) : text.substr(settings);
  // An open \Q, or a comment of extended mode, would swallow the closing bracket.
  if (body.find("\\Q") != std::string::npos) body += "\\E";
  if (body.find('#') != std::string::npos) body += "(?x)\n";
  return fmt::format("{0}(?<!{1})(?:{2})(?!{1})", text.substr(0, settings),
                     unicode ? R"([\p{L}\p{M}\p{N}_])" : R"(\w)", body);
}

}  // namespace

void add_modified(Pattern pattern, Origin origin, const Modifiers& modifiers, RuleList& list) {
  if (has(pattern.flags, Flags::combination)) return list.add(std::move(pattern), origin);
  if (modifiers.ignore_case) pattern.flags |= Flags::caseless;
  if (modifiers.fixed_strings) pattern.flags |= Flags::literal;
  const bool has_distance = pattern.edit_distance != 0 || pattern.hamming_distance != 0;
  if (!has_distance && (modifiers.errors != 0 || modifiers.mismatches != 0)) {
    pattern.edit_distance = modifiers.errors;
    pattern.hamming_distance = modifiers.mismatches;
    pattern.flags |= Flags::exact_newlines;
  }
  const auto rewrite = [&](std::string text) {
    if (pattern.name.empty()) pattern.name = std::move(pattern.text);
    pattern.text = std::move(text);
    pattern.flags = without(pattern.flags, Flags::literal);
    origin.verbatim = false;
  };
  try {
    if (modifiers.iupac) rewrite(spell_out_codes(pattern.text, has(pattern.flags, Flags::literal)));
    if (modifiers.whole_words) rewrite(whole_word_text(pattern));
  } catch (const PatternError& error) {
    return list.complain(origin, error.position(), kind_of(error), error.what());
  }
  list.add(std::move(pattern), origin);
}

}  // namespace statelane::rules
