#include "syntax/parser.h"

#include <algorithm>
#include <array>

#include "syntax/dialect.h"
#include "syntax/reader.h"
#include "syntax/rewrites.h"

namespace statelane::syntax {
namespace {

// The bytes that stand for themselves under any flags.
constexpr ByteSet kPlain = [] {
  ByteSet special = ByteSet::range(0x80, 0xFF);
  for (const char c : std::string_view("\\^$.[|()?*+{")) special.add(c);
  return ~special;
}();

Options options_of(Flags flags) {
  return {.utf8 = has(flags, Flags::utf8),
          .unicode_classes = has(flags, Flags::unicode_classes),
          .crlf = has(flags, Flags::crlf),
          .plain_scripts = has(flags, kHyperscanDialect),
          .caseless = has(flags, Flags::caseless),
          .dot_all = has(flags, Flags::dot_all),
          .multi_line = has(flags, Flags::multi_line)};
}

void check_encoding(Bytes text) {
  for (std::size_t at = 0; at < text.size();) {
    const u32 size = utf8::decode(text, at).size;
    if (size == 0) fail("the pattern is not valid UTF-8", at);
    at += size;
  }
}

Parsed parse_literal(Bytes text, const Options& options, Forest& forest) {
  if (text.empty()) return {.utf8 = options.utf8};
  if (!options.utf8 || !options.caseless) {
    return {.root = forest.text(text, options.caseless), .utf8 = options.utf8};
  }
  Builder builder(forest);
  for (std::size_t at = 0; at < text.size();) {
    const auto [code, size] = utf8::decode(text, at);
    size == 0 ? builder.push_byte(text[at], true) : builder.push_character(code, options);
    at += std::max(size, 1U);
  }
  builder.reduce(Kind::sequence, 0);
  return {.root = builder.pop(), .utf8 = true};
}

Parsed parse_expression(Cursor start, Forest& forest) {
  read_leading_options(start);
  if (start.options.utf8) check_encoding(bytes_of(start.text));
  Captures captures;
  std::optional<Reader> reader(std::in_place, start, captures, forest);
  Node root = reader->read();
  if (captures.has_references()) {
    captures.start_second_reading();
    root = reader.emplace(start, captures, forest).read();
  }
  Parsed parsed{root, captures.highest(), captures.take_names(), start.options.utf8,
                reader->has_previous_end()};
  check_look_behinds(forest.trees(), parsed, reader->behind_branches());
  return parsed;
}

}  // namespace

Parsed parse(std::string_view text, Flags flags, Forest& forest) {
  if (text.size() > kMaxPatternBytes) {
    fail("the pattern is longer than " + std::to_string(kMaxPatternBytes) + " bytes",
         kMaxPatternBytes);
  }
  const bool literal = has(flags, Flags::literal) ||
                       std::all_of(text.begin(), text.end(), [](u8 c) { return kPlain.has(c); });
  Parsed parsed = literal ? parse_literal(bytes_of(text), options_of(flags), forest)
                          : parse_expression({text, 0, options_of(flags)}, forest);
  if (parsed.utf8 && may_be_empty(forest.trees(), parsed.root)) {
    const std::array guarded{assertion_node(Assertion::character_start), parsed.root};
    parsed.root = forest.list(Kind::sequence, guarded);
  }
  return parsed;
}

}  // namespace statelane::syntax
