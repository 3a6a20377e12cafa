// The loops that touch every byte, compiled once for each instruction set.
#pragma once

#include <algorithm>
#include <array>
#include <string_view>
#include <vector>

#include "scan/kernels/instructions.h"

namespace statelane::scan {

// The most bytes that a filter looks for at one offset.
inline constexpr std::size_t kMaxKeySize = 16;
// Filter kernels take 64 offsets at a time, and read this many bytes past them.
inline constexpr std::size_t kOverreach = 32;
inline constexpr std::size_t kPadding = 64 + kOverreach;
// The hardware's own prefetching stops at each page.
inline constexpr std::size_t kPrefetchDistance = 2048;
// The words of a bitmap are a multiple of this.
inline constexpr std::size_t kBitmapWords = 8;
inline constexpr std::size_t kMaxWindow = std::size_t{16} << 10;

// The most keys that Kernels::rank takes.
inline constexpr std::size_t kMostRanked = 64;

// Two bytes, `gap` apart, each compared in the bits of its `care`.
struct BytePair {
  u8 first;
  u8 first_care;
  u8 second;
  u8 second_care;
  u32 gap;
};

// The offsets of `text` to filter. Where a kernel would read past the caller's bytes, it reads a
// padded copy of the last ones.
struct Window {
  const u8* text = nullptr;
  std::size_t size = 0;
  std::size_t from = 0;                 // a multiple of 64
  std::size_t split = ~std::size_t{0};  // likewise
  const u8* tail = nullptr;             // the copy, from `split` on

  [[nodiscard]] const u8* at(std::size_t offset) const noexcept {
    return offset < split ? text + offset : tail + (offset - split);
  }
};

// An offset passes if some bucket's bit survives the look-up of every probe.
struct NibbleProbes {
  // What a probe looks up, from the cheapest. `ascii` is a low nibble, and lets no byte from 0x80
  // on pass. `letter` tells the letters apart in pairs, and gives nearly all other bytes one value.
  // No nibble can say "an e, or no letter at all", which rules against disguised words are made of.
  enum class Kind : u8 { ascii, low, high, letter };
  static constexpr std::size_t kMost = 16;
  struct Probe {
    std::array<u8, 16> buckets;  // by the value of the byte at `column`
    std::size_t column;
  };

  [[nodiscard]] static constexpr u8 value_of(Kind kind, u8 byte) noexcept {
    if (kind != Kind::letter) return kind == Kind::high ? byte >> 4 : byte & 15;
    return (std::min<u8>((byte | 0x20) - 0x5F, 30) + 1) / 2;
  }

  std::array<Probe, kMost> probes;
  std::array<u32, 4> ends;  // of each kind's probes
};

// A Bloom filter of the keys' first bytes, with one look-up for `stride` neighbouring starts. The
// gram that all of them would cover picks a cell, which has a byte for each. The start's own first
// byte and its byte at `tested` pick two bits of that. So bytes outside the gram count too, and a
// whole vector of starts is tested at once.
struct GramTable {
  static constexpr std::array<u8, 16> kBitPairs = {0x03, 0x06, 0x0C, 0x18, 0x30, 0x60, 0xC0, 0x81,
                                                   0x05, 0x0A, 0x14, 0x28, 0x50, 0xA0, 0x41, 0x82};
  // For the first 4 bytes, and the next.
  static constexpr std::array<u32, 2> kMultipliers = {0x9E3779B1, 0x85EBCA6B};

  std::vector<u8> cells;
  u64 care = 0;  // the bits of an 8-byte load that make the gram
  u32 shift = 0;
  u32 stride = 1;  // 1, 2, 4 or 8
  u32 tested = 0;

  // The byte for the start that is `place` past a multiple of the stride.
  [[nodiscard]] std::size_t byte_of(const u8* start, std::size_t place) const noexcept {
    const u64 gram = load<u64>(start + stride - 1 - place) & care;
    const u32 hash =
        static_cast<u32>(gram) * kMultipliers[0] + static_cast<u32>(gram >> 32) * kMultipliers[1];
    return std::size_t{hash >> shift} * stride + place;
  }
  [[nodiscard]] u8 bits_of(const u8* start) const noexcept {
    return kBitPairs[(start[0] ^ start[tested]) & 15];
  }
};

// For each byte, the positions of a string that take it. A string of n has the top n bits, and the
// others are set.
using EditMasks = std::array<u64, 256>;

// Offsets in a long run of one byte, such as zero padding. A key occurs at all of them or at none.
struct Flood {
  u16 from;
  u16 to;
};

// What a filter kernel finds in one window, and room for its own work.
struct Candidates {
  std::array<u16, kMaxWindow + 64> offsets;  // ascending, and in no flood
  std::size_t flood_count;
  std::array<Flood, kMaxWindow / kMaxKeySize> floods;

  std::array<u64, kMaxWindow / 64 + 1> masks;
  std::array<u16, kMaxWindow / 64 + 1> bases;
  static constexpr std::size_t kStretch = 512;
  // By offset modulo 4, then offset.
  alignas(64) std::array<std::array<u32, kStretch / 4>, 4> hashes;
};

struct Kernels {
  std::string_view name;
  // The cycles that one nibble probe takes for each byte.
  float probe_cost;

  // Bit i says whether byte i of the next min(64, readable) is in the class.
  u64 (*members)(const ClassTest& test, const u8* text, std::size_t readable);
  // How many of the next `count` bytes are in the class before one is not.
  std::size_t (*span)(const ClassTest& test, const u8* text, std::size_t count,
                      std::size_t readable);
  // The same, going back from `end`.
  std::size_t (*span_back)(const ClassTest& test, const u8* end, std::size_t count,
                           std::size_t readable);
  // The first of `count` offsets that has the pair, else `count`. Those pairs are readable.
  std::size_t (*find_pair)(const BytePair& pair, const u8* text, std::size_t count,
                           std::size_t readable);

  // How many of the next `count` bytes, which are some, equal the first.
  std::size_t (*run_length)(const u8* text, std::size_t count);

  // These return how many offsets they left in `found`.
  std::size_t (*nibbles)(const NibbleProbes& probes, const Window& window, Candidates& found);
  std::size_t (*grams)(const GramTable& table, const Window& window, Candidates& found);

  // The same as members(), for `words` times 64 bytes.
  void (*class_map)(const ClassTest& test, const u8* text, std::size_t readable, std::size_t words,
                    u64* bits);
  // out = ((in << distance) & mask) | also, over bitmaps, and whether any bit of it is set. The
  // distance is under 64, and `also` may be null.
  bool (*shift_bits)(u64* out, const u64* in, std::size_t distance, const u64* mask,
                     const u64* also, std::size_t words);
  // out = `in`, and all that it leads to by shifts of 1 through `members`.
  void (*star_bits)(u64* out, const u64* in, const u64* members, std::size_t words);
  // Counts the bits i that have bit i + k of the same word set in every map k.
  std::size_t (*count_string)(std::span<const u64* const> maps, std::size_t words);

  // These run the program that starts at `instruction` from an offset, and return whether it
  // accepted.
  bool (*run_forward)(ProgramRun& run, u32 instruction, u64 at, ProgramRun::Goal goal);
  bool (*run_backward)(ProgramRun& run, u32 instruction, u64 at, ProgramRun::Goal goal);
  // out = the AND of 8 bitmaps of up to 64 words. Bit i of the result says whether word i is not 0.
  u64 (*intersect)(const std::array<const u64*, 8>& rows, std::size_t words, u64* out);
  // For each of `count` distinct keys, how many are lower. Both lists have room for kMostRanked.
  void (*rank)(const std::int32_t* keys, std::size_t count, std::int32_t* ranks);

  // These two take strings of up to 64 classes, and more than `distance`. They read up to 256
  // bytes past `count`, and return how many offsets they wrote.
  // Those of the first `count` offsets where the string starts with at most `distance` mismatches.
  std::size_t (*mismatch_starts)(std::span<const ClassTest> classes, u32 distance, const u8* text,
                                 std::size_t count, u16* starts);
  // Where the string ends in `count` bytes with at most `distance` edits, in no order.
  std::size_t (*edit_ends)(const EditMasks& masks, u32 size, u32 distance, const u8* text,
                           std::size_t count, u16* ends);
};

// Those that this machine can run, best first.
[[nodiscard]] std::span<const Kernels* const> available_kernels();

// By name. With none, STATELANE_ISA names them, else the best. Throws Error.
[[nodiscard]] const Kernels& choose_kernels(std::string_view name = {});

}  // namespace statelane::scan
