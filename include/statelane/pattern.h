// What is compiled: a pattern's text, and the options that go with it.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <utility>

namespace statelane {

// The values are stored in databases, and never change.
enum class Flags : std::uint32_t {
  none = 0,
  caseless = 1U << 0,
  dot_all = 1U << 1,          // `.` matches a newline too
  multi_line = 1U << 2,       // `^` and `$` hold at line ends
  utf8 = 1U << 3,             // pattern and input are UTF-8 characters, not bytes
  unicode_classes = 1U << 4,  // `\w`, `\d`, `\s`, `\b` and POSIX classes follow Unicode
  literal = 1U << 5,          // the text is a fixed string, and may hold any byte
  crlf = 1U << 6,             // CR and CRLF end a line as LF does, for `^`, `$` and `.`
  first_only = 1U << 7,       // report only the first match of a block or stream
  starts = 1U << 8,           // report the leftmost start of each match
  quiet = 1U << 9,            // never reported; of use in a combination
  combination = 1U << 10,     // the text joins other patterns' ids with `&`, `|`, `!` and brackets
  prefilter = 1U << 11,       // may report false matches, so that any pattern can stream
  exact_newlines = 1U << 12,  // with a distance, a CR or LF of the input is never an error
};

constexpr Flags operator|(Flags a, Flags b) noexcept {
  return static_cast<Flags>(static_cast<std::uint32_t>(a) | static_cast<std::uint32_t>(b));
}

constexpr Flags& operator|=(Flags& a, Flags b) noexcept { return a = a | b; }

// Whether `flags` holds any of `wanted`.
constexpr bool has(Flags flags, Flags wanted) noexcept {
  return (static_cast<std::uint32_t>(flags) & static_cast<std::uint32_t>(wanted)) != 0;
}

struct Pattern {
  Pattern() = default;
  Pattern(const char* pattern) : text(pattern) {}
  Pattern(std::string pattern, Flags options = Flags::none,
          std::optional<std::uint32_t> number = std::nullopt)
      : text(std::move(pattern)), flags(options), id(number) {}

  std::string text;
  Flags flags = Flags::none;
  // What its matches report; by default its index in the list. Patterns may share an id.
  std::optional<std::uint32_t> id;
  // Only matches that end in this range count, both limits included.
  std::uint64_t min_offset = 0;
  std::uint64_t max_offset = std::numeric_limits<std::uint64_t>::max();
  // Only matches of at least this many bytes count.
  std::uint64_t min_length = 0;
  // Kept in the database for the caller's use.
  std::string name;
  // Text also matches if this many insertions, deletions and substitutions would make it match;
  // or this many substitutions. Only one may be above 0. They count characters in UTF-8 patterns.
  std::uint32_t edit_distance = 0;
  std::uint32_t hamming_distance = 0;
};

}  // namespace statelane
