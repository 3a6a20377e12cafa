#include "rules/plain_list.h"

#include <algorithm>
#include <charconv>

#include "support/ascii.h"
#include "support/utf8.h"

namespace statelane::rules {
namespace {

// Whether the escape that starts `rest`, less its backslash, makes sense only for characters.
bool is_unicode_escape(std::string_view rest) {
  if (rest.starts_with('p') || rest.starts_with('P') || rest.starts_with('X') ||
      rest.starts_with("N{U+")) {
    return true;
  }
  if (!rest.starts_with("x{") && !rest.starts_with("o{")) return false;
  u32 code = 0;
  std::from_chars(rest.data() + 2, rest.data() + rest.size(), code, rest[0] == 'x' ? 16 : 8);
  return code > 0xFF;
}

bool has_unicode_escape(std::string_view text) {
  for (std::size_t at = text.find('\\'); at < text.size(); at = text.find('\\', at + 2)) {
    if (is_unicode_escape(text.substr(at + 1))) return true;
    if (text.substr(at).starts_with("\\Q")) at = std::min(text.find("\\E", at), text.size());
  }
  return false;
}

bool ends_in_bare_blank(std::string_view text) {
  return kBlanks.find(text.back()) != std::string_view::npos && !text.ends_with("\\ ");
}

// A spelling that has a meaning in grep, and is plain text in PCRE2.
struct GrepSpelling {
  std::size_t position = 0;
  const char* advice = nullptr;
};

// Null unless the escape at `at` is most likely meant as grep reads it. `is_basic` says that the
// pattern has no operator that grep's basic syntax lacks.
const char* advice_on_escape(std::string_view text, std::size_t at, bool is_basic) {
  const std::string_view before = text.substr(0, at), rest = text.substr(at + 1);
  const auto is_word_at = [](std::string_view side, std::size_t index) {
    return index < side.size() &&
           (words::is_word_byte(side[index]) || static_cast<u8>(side[index]) >= 0x80);
  };
  // Tags such as \</a\> and \<a href="x"\> are sometimes written with needless backslashes.
  const bool is_markup = contains(text, "\\</") || contains(text, "=");
  if (rest.starts_with('<') && rest.size() > 1 && !is_markup &&
      !contains("!?%", rest.substr(1, 1))) {
    return "\\< is the character <, not the start of a word as in grep; write \\b, or a bare <";
  }
  if (rest.starts_with('>') && at != 0 && !is_markup && !contains(before, "<") &&
      before.back() != '-') {
    return "\\> is the character >, not the end of a word as in grep; write \\b, or a bare >";
  }
  if (!is_basic || at == 0) return nullptr;
  const std::string_view bound = words::leading(rest.substr(rest.empty() ? 0 : 1),
                                                [](char c) { return is_digit(c) || c == ','; });
  if (rest.starts_with('{') && !bound.empty() && rest.substr(1 + bound.size()).starts_with("\\}")) {
    return "\\{ is the character {, not a repeat as in grep; write {n,m}, or [{] for the character";
  }
  if (rest.starts_with('|') && is_word_at(before, at - 1) && is_word_at(rest, 1)) {
    return "\\| is the character |, not a choice as in grep; write |, or [|] for the character";
  }
  if ((rest.starts_with('+') || rest.starts_with('?')) && before.ends_with(']')) {
    return "this is a plain character, not a repeat as in grep; leave out the backslash, or put "
           "the character in brackets";
  }
  return nullptr;
}

std::optional<GrepSpelling> grep_spelling_in(std::string_view text) {
  if (!contains(text, "\\") && !contains(text, "{,")) return std::nullopt;
  std::vector<std::size_t> escapes;
  bool is_basic = true;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::string_view rest = text.substr(at);
    if (rest.starts_with("\\Q")) {
      at = std::min(text.find("\\E", at), text.size());
    } else if (rest[0] == '\\') {
      escapes.push_back(at++);
      is_basic &= rest.size() < 2 || !contains("dxrnt", rest.substr(1, 1));
    } else if (rest[0] == '[') {
      // It passes over the class, whose first member may be a ].
      at += rest.starts_with("[^") ? 2 : 1;
      do {
        if (text.substr(std::min(at, text.size())).starts_with("[:")) at = text.find(']', at);
        if (at >= text.size()) return std::nullopt;
        at += text[at] == '\\' ? 2 : 1;
      } while (at < text.size() && text[at] != ']');
    } else if (const std::string_view digits =
                   words::leading(rest.substr(1 + (rest.size() > 1)), is_digit);
               at != 0 && rest.starts_with("{,") && !digits.empty() &&
               rest.substr(2 + digits.size()).starts_with('}')) {
      return GrepSpelling{at, "{,n} is plain text, not a repeat as in grep; write {0,n}, or \\{"};
    } else {
      is_basic &= !contains("(|+?{", rest.substr(0, 1));
    }
  }
  for (const std::size_t at : escapes) {
    if (const char* advice = advice_on_escape(text, at, is_basic)) return GrepSpelling{at, advice};
  }
  return std::nullopt;
}

}  // namespace

bool has_delimited_patterns(std::string_view text) {
  constexpr int kVoters = 32;
  bool flagged = false;
  Lines lines(text);
  for (int voters = 0; voters < kVoters; ++voters) {
    const std::optional<Line> line = lines.next();
    if (!line) break;
    // Snort's own flags are capitals.
    const std::size_t end = line->text.find_last_not_of("imsxABCDEGHIKMOPRSUY");
    if (!line->text.starts_with('/') || end == 0 || line->text[end] != '/') return false;
    flagged = flagged || end + 1 < line->text.size();
  }
  return flagged;
}

void read_plain_pattern(const Line& line, const Modifiers& modifiers, RuleList& list) {
  const Bytes bytes = bytes_of(line.text);
  const bool ascii = is_ascii(line.text);
  if (const std::size_t valid = ascii ? bytes.size() : utf8::valid_size(bytes);
      valid < bytes.size()) {
    return list.complain(line.origin, valid, Diagnostic::Kind::malformed,
                         "this is not UTF-8; save the rules as UTF-8, or write a byte as \\xNN");
  }
  if (const auto spelling = modifiers.fixed_strings ? std::nullopt : grep_spelling_in(line.text)) {
    list.complain(line.origin, spelling->position, Diagnostic::Kind::doubtful, spelling->advice);
  }
  Flags flags = Flags::multi_line | Flags::crlf;
  if (!ascii || (!modifiers.fixed_strings && has_unicode_escape(line.text))) flags |= Flags::utf8;
  add_modified({std::string(line.text), flags}, line.origin, modifiers, list);
}

void read_plain_list(u32 source, const Modifiers& modifiers, RuleList& list) {
  Lines lines(list.text(source), source);
  bool warned = false;
  while (const std::optional<Line> line = lines.next()) {
    if (!warned && ends_in_bare_blank(line->text)) {
      list.complain(line->origin, line->text.size() - 1, Diagnostic::Kind::doubtful,
                    "white space at the end of a line is part of the pattern");
      warned = true;
    }
    read_plain_pattern(*line, modifiers, list);
  }
}

}  // namespace statelane::rules
