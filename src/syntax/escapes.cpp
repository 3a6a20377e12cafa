#include "syntax/escapes.h"

#include "syntax/named_sets.h"
#include "syntax/unicode/properties.h"

namespace statelane::syntax {
namespace {

CharSet read_property(Cursor& in) {
  const std::size_t start = in.at - 1;
  bool negated = in.character() == 'P';
  std::string_view name = in.text.substr(in.at, 1);
  if (in.take('{')) {
    negated ^= in.take('^');
    const std::size_t end = in.text.find('}', in.at);
    if (end == std::string_view::npos) fail("missing } after the property's name", start);
    name = in.text.substr(in.at, end - in.at);
    in.at = end + 1;
  } else if (is_letter(in.peek())) {
    ++in.at;
  } else {
    fail("\\p and \\P need a letter, or a name in braces", start);
  }
  std::span<const CodeRange> ranges;
  // Hyperscan knows a script only by its name with a capital.
  const bool capital = !name.empty() && name.front() >= 'A' && name.front() <= 'Z';
  if (in.options.plain_scripts && capital)
    ranges = unicode::written_property("sc:" + std::string(name));
  if (ranges.empty()) ranges = unicode::written_property(name);
  if (ranges.empty()) fail("unknown Unicode property", start);
  CharSet set(in.options.utf8);
  set.add(ranges);
  if (negated) set.invert();
  return set;
}

u32 checked(u32 code, const Cursor& in, std::size_t start) {
  if (!in.options.utf8 && code > 0xFF) fail("a character above \\xff needs UTF-8 mode", start);
  if (code > utf8::kLastCodePoint) fail("the last character is \\x{10ffff}", start);
  if (code >= 0xD800 && code <= 0xDFFF) fail("a surrogate is not a character", start);
  return code;
}

// The cursor is past the opening brace.
u32 read_braced(Cursor& in, u32 base, std::size_t start) {
  const auto code = in.number(base);
  if (!code || !in.take('}')) {
    fail(base == 8 ? "expected octal digits, then }" : "expected hexadecimal digits, then }",
         in.at);
  }
  return checked(*code, in, start);
}

u32 read_control(Cursor& in, std::size_t start) {
  if (in.peek() < ' ' || in.peek() > '~') fail("\\c needs a printable ASCII character", start);
  const u32 code = in.character();
  return (is_letter(code) ? code & ~0x20U : code) ^ 0x40;
}

}  // namespace

std::optional<CharSet> read_set_escape(Cursor& in) {
  const int letter = in.peek();
  if (!is_letter(letter)) return std::nullopt;
  const char lower = static_cast<char>(to_lower(letter));
  if (lower == 'p') return read_property(in);
  if (lower != 'd' && lower != 'h' && lower != 's' && lower != 'v' && lower != 'w') {
    return std::nullopt;
  }
  ++in.at;
  CharSet set = shorthand(lower, in.options);
  if (letter != lower) set.invert();
  return set;
}

u32 read_character_escape(Cursor& in) {
  const std::size_t start = in.at - 1;
  if (in.done()) fail("the pattern ends in a backslash", start);
  if (const auto octal = in.number(8, 3)) return checked(*octal, in, start);
  switch (const u32 code = in.character()) {
    case 'a':
      return '\a';
    case 'b':
      return '\b';
    case 'c':
      return read_control(in, start);
    case 'e':
      return 0x1B;
    case 'f':
      return '\f';
    case 'n':
      return '\n';
    case 'r':
      return '\r';
    case 't':
      return '\t';
    case 'o':
      if (!in.take('{')) fail("\\o needs octal digits in braces", start);
      return read_braced(in, 8, start);
    case 'x':
      return in.take('{') ? read_braced(in, 16, start) : in.number(16, 2).value_or(0);
    case 'N':
      if (!in.take("{U+")) fail("\\N cannot stand in a class", start);
      if (!in.options.utf8) fail("\\N{U+...} needs UTF-8 mode", start);
      return read_braced(in, 16, start);
    case 'u':
      fail("\\u is not PCRE syntax; write \\x{...}", start);
    case 'l':
    case 'L':
    case 'U':
      fail(in.since(start) + " is not PCRE syntax", start);
    default:
      return code;
  }
}

}  // namespace statelane::syntax
