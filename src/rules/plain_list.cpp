#include "rules/plain_list.h"

#include <algorithm>
#include <charconv>

#include "inputs/encoding.h"
#include "support/ascii.h"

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
  if (const std::size_t valid = ascii ? bytes.size() : inputs::valid_utf8(bytes);
      valid < bytes.size()) {
    return list.complain(line.origin, valid, Diagnostic::Kind::malformed,
                         "this is not UTF-8; save the rules as UTF-8, or write a byte as \\xNN");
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
