#include "rules/modifiers.h"

#include <fmt/core.h>

#include <algorithm>

#include "rules/iupac.h"
#include "scan/greedy/word_edges.h"
#include "support/byte_set.h"
#include "support/utf8.h"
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

constexpr std::string_view kNoLetterBefore = R"((?<![\p{L}\p{M}\p{N}_]))";
constexpr std::string_view kNoLetterAfter = R"((?![\p{L}\p{M}\p{N}_]))";

bool is_utf8_word(const Pattern& pattern) {
  return has(pattern.flags, scan::kWholeWords) && has(pattern.flags, Flags::utf8);
}

// Whether a match of the pattern is known to be its text, in some case.
bool is_plain_word(const Pattern& pattern) {
  const std::string& text = pattern.text;
  return !text.empty() && (has(pattern.flags, Flags::literal) ||
                           std::all_of(text.begin(), text.end(), [](char byte) {
                             return is_word(byte) || static_cast<u8>(byte) >= 0x80;
                           }));
}

// Returns the new text, and sets scan::kWholeWords if it needs or allows that. Throws
// PatternError.
std::string whole_word_text(Pattern& pattern) {
  const std::string& text = pattern.text;
  const bool literal = has(pattern.flags, Flags::literal);
  bool unicode = has(pattern.flags, Flags::utf8 | Flags::unicode_classes);
  const bool exact = pattern.edit_distance == 0 && pattern.hamming_distance == 0;
  if (!unicode && is_plain_word(pattern)) {
    pattern.flags |= scan::kWholeWords;
    // Next to a known character, a boundary says the same as look-around, and costs less. An error
    // may put any character there, and then it takes both to keep to the word's edges.
    const auto edge = [&](char byte, const std::string& look) -> std::string {
      if (exact) return is_word(byte) ? "\\b" : "\\B";
      return is_word(byte) ? look + "\\b" : look;
    };
    return edge(text.front(), R"((?<!\w))") + as_pattern(text) + edge(text.back(), R"((?!\w))");
  }

  // Parsed alone, its faults have their own positions, and `a)(b` is one of them.
  syntax::Forest forest;
  unicode |= syntax::parse(text, pattern.flags, forest).utf8;
  // A rule with an id may be the operand of a combination, which the engine decides alone.
  if (!unicode || (is_plain_word(pattern) && exact && !pattern.id && text.back() != '\0' &&
                   !has(pattern.flags, Flags::unicode_classes))) {
    pattern.flags |= scan::kWholeWords;
  }
  const std::size_t settings = literal ? 0 : syntax::settings_size(text);
  std::string body = literal ? as_pattern(text) : text.substr(settings);
  // An open \Q, or a comment of extended mode, would swallow the closing bracket.
  if (!literal && body.find("\\Q") != std::string::npos) body += "\\E";
  if (!literal && body.find('#') != std::string::npos) body += "(?x)\n";
  return fmt::format("{}{}(?:{}){}", text.substr(0, settings),
                     unicode ? kNoLetterBefore : R"((?<!\w))", body,
                     unicode ? kNoLetterAfter : R"((?!\w))");
}

}  // namespace

void simplify_word_edges(Pattern& pattern) {
  if (!is_utf8_word(pattern) || !pattern.text.starts_with(kNoLetterBefore)) return;
  std::string_view word = pattern.text;
  word.remove_prefix(kNoLetterBefore.size() + std::string_view("(?:").size());
  word.remove_suffix(kNoLetterAfter.size() + 1);
  // The Kelvin sign and the long s are other cases of k and s, so there the edge may be ASCII or
  // not.
  const auto edge = [&](u32 code, const char* look) {
    const bool varies =
        has(pattern.flags, Flags::caseless) &&
        (code == 0x212A || code == 0x17F || (code | 0x20) == 'k' || (code | 0x20) == 's');
    return varies ? look : code < 0x80 && is_word(static_cast<char>(code)) ? "\\b" : "\\B";
  };
  pattern.text =
      fmt::format("{}{}{}", edge(utf8::decode(bytes_of(word), 0).code, R"((?<!\w))"), word,
                  edge(utf8::decode_before(bytes_of(word), word.size()).code, R"((?!\w))"));
}

void restore_word_edges(Pattern& pattern) {
  if (!is_utf8_word(pattern)) return;
  pattern.text = fmt::format("{}{}{}", kNoLetterBefore, pattern.text, kNoLetterAfter);
  pattern.flags = without(pattern.flags, scan::kWholeWords);
}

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
