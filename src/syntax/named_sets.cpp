#include "syntax/named_sets.h"

#include <array>

#include "syntax/unicode/properties.h"

namespace statelane::syntax {
namespace {

struct NamedSet {
  std::string_view name;
  ByteSet ascii;
  std::string_view property;  // what stands in for it with Unicode classes
};

constexpr NamedSet kDigit{"digit", ByteSet::range('0', '9'), "nd"};
constexpr NamedSet kSpace{"space", ByteSet::range('\t', '\r').add(' '), "xsp"};
constexpr NamedSet kWord{"word", kWordBytes, "xwd"};
constexpr ByteSet kLetters = ByteSet::range('A', 'Z').add('a', 'z');

constexpr auto kPosix = std::to_array<NamedSet>({
    kDigit,
    kSpace,
    kWord,
    {"alnum", kLetters | kDigit.ascii, "xan"},
    {"alpha", kLetters, "l"},
    {"ascii", ByteSet::range(0, 0x7F), ""},
    {"blank", ByteSet::of('\t').add(' '), ""},
    {"cntrl", ByteSet::range(0, 0x1F).add(0x7F), "cc"},
    {"graph", ByteSet::range('!', '~'), "posix:graph"},
    {"lower", ByteSet::range('a', 'z'), "ll"},
    {"print", ByteSet::range(' ', '~'), "posix:print"},
    {"punct", ByteSet::range('!', '/').add(':', '@').add('[', '`').add('{', '~'), "posix:punct"},
    {"upper", ByteSet::range('A', 'Z'), "lu"},
    {"xdigit", ByteSet::range('0', '9').add('A', 'F').add('a', 'f'), ""},
});

constexpr auto kHorizontalSpace = std::to_array<CodeRange>({{0x09, 0x09},
                                                            {0x20, 0x20},
                                                            {0xA0, 0xA0},
                                                            {0x1680, 0x1680},
                                                            {0x180E, 0x180E},
                                                            {0x2000, 0x200A},
                                                            {0x202F, 0x202F},
                                                            {0x205F, 0x205F},
                                                            {0x3000, 0x3000}});
constexpr auto kVerticalSpace =
    std::to_array<CodeRange>({{0x0A, 0x0D}, {0x85, 0x85}, {0x2028, 0x2029}});

CharSet set_of(std::span<const CodeRange> ranges, const Options& options) {
  CharSet set(options.utf8);
  set.add(ranges);
  return set;
}

CharSet set_of(const NamedSet& named, const Options& options) {
  if (!options.unicode_classes || named.property.empty()) return CharSet(options.utf8, named.ascii);
  return set_of(unicode::property(named.property), options);
}

}  // namespace

CharSet not_newline(const Options& options) {
  CharSet set(options.utf8, ByteSet::of('\n').add(options.crlf ? '\r' : '\n'));
  set.invert();
  return set;
}

CharSet shorthand(char letter, const Options& options) {
  switch (letter) {
    case 'd':
      return set_of(kDigit, options);
    case 'h':
      return set_of(kHorizontalSpace, options);
    case 's':
      return set_of(kSpace, options);
    case 'v':
      return set_of(kVerticalSpace, options);
    default:
      return set_of(kWord, options);
  }
}

std::optional<CharSet> posix_class(std::string_view name, const Options& options) {
  if (options.unicode_classes) {
    if (name == "blank") return shorthand('h', options);
  } else if (options.caseless && (name == "lower" || name == "upper")) {
    name = "alpha";
  }
  for (const NamedSet& named : kPosix) {
    if (named.name == name) return set_of(named, options);
  }
  return std::nullopt;
}

}  // namespace statelane::syntax
