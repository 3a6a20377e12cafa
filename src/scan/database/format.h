// The stored form of a database: a header, then sections at multiples of 8, all little-endian.
// docs/formats.md describes it.
#pragma once

#include <array>
#include <limits>

#include "scan/limits.h"
#include "statelane/pattern.h"
#include "support/bytes.h"

namespace statelane::scan {

inline constexpr std::array<char, 8> kDatabaseMagic = {'\x89', 'S',  'L',  'D',
                                                       'B',    '\r', '\n', 0x1A};
inline constexpr u32 kDatabaseVersion = 1;

inline constexpr u32 kNone = std::numeric_limits<u32>::max();
inline constexpr std::size_t kSampleBytes = std::size_t{64} << 10;

enum class Section : u8 { rules, extras, sources, nodes, text, sets, ranges, sample };
inline constexpr std::size_t kSections = 8;

struct Extent {
  u64 at = 0;
  u64 size = 0;
};

struct Header {
  std::array<char, 8> magic = kDatabaseMagic;
  u32 version = kDatabaseVersion;
  u32 unused = 0;
  u64 hash = 0;  // of all that follows it
  u64 size = 0;
  u64 horizon = 0;            // no match ends past this offset
  u32 history = 0;            // a stream scans this many old bytes again,
  u32 context = 0;            // and keeps this many before them for assertions
  u32 delay = 0;              // the largest Extra::delay
  u32 logic_size = 0;         // the bytes of the combinations' state
  u32 cannot_stream = kNone;  // the first rule that cannot
  u8 has_first_only = 0;
  u8 has_logic = 0;  // combinations or quiet patterns
  u8 for_streams = 0;
  u8 padding = 0;
  std::array<Extent, kSections> sections{};
};
inline constexpr std::size_t kHashedFrom = offsetof(Header, size);

// A pattern as compiled. Its source and its nodes begin where the previous rule's end.
struct Rule {
  static constexpr u16 kUnscanned = 1U << 0;  // a combination, or refused
  static constexpr u16 kLiteral = 1U << 1;    // the tree is one text node
  static constexpr u16 kDecided = 1U << 2;    // the tree is wider than the pattern: PCRE2 decides
  static constexpr u16 kFirstOnly = 1U << 3;
  static constexpr u16 kStarts = 1U << 4;  // starts are needed, to report or to decide
  static constexpr u16 kWaits = 1U << 5;   // a stream reports it once Extra::delay more bytes came
  static constexpr u16 kOneEnd = 1U << 6;  // the tree's first end is the first match
  static constexpr u16 kApproximate = 1U << 7;  // it is scanned for within Extra::distance
  static constexpr u16 kHamming = 1U << 8;      // that distance counts only substitutions
  static constexpr u16 kCharacters = 1U << 9;   // and counts UTF-8 characters

  u32 id = 0;
  u32 root = 0;  // its last node
  u32 text_end = 0;
  u32 name_end = 0;
  u32 extra = 0;  // 0 for most rules: the default Extra
  u16 flags = 0;
  u16 traits = 0;

  [[nodiscard]] bool is(unsigned any) const noexcept { return (traits & any) != 0; }
  [[nodiscard]] bool asks(Flags flag) const noexcept { return has(Flags{flags}, flag); }
};

struct Extra {
  static constexpr u32 kBadDistance = 2047;  // of a refused rule

  u64 min_offset = 0;
  u64 max_offset = std::numeric_limits<u64>::max();
  u64 min_length = 0;
  u32 leader = kNone;  // the first rule with this id, if several have it
  u32 delay : 21 = 0;  // the bytes past a match that the rules with this id may inspect
  u32 distance : 11 = 0;

  friend bool operator==(const Extra&, const Extra&) = default;
};

static_assert(sizeof(Header) == 192 && sizeof(Rule) == 24 && sizeof(Extra) == 32);

}  // namespace statelane::scan
