// The loops that touch every byte, compiled once for each instruction set.
#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "support/byte_set.h"

namespace statelane::scan {

// Kernels that take a window read up to this many bytes past it.
inline constexpr std::size_t kPadding = 96;
// The hardware's own prefetching stops at each page.
inline constexpr std::size_t kPrefetchDistance = 2048;
// The words of a bitmap are a multiple of this.
inline constexpr std::size_t kBitmapWords = 8;
inline constexpr std::size_t kMaxWindow = std::size_t{16} << 10;

// A byte class in the form that tests a vector in three shuffles: the top bit and the low nibble
// pick a row, and the other three bits pick a bit of it.
struct ClassTest {
  std::array<u8, 32> rows;

  [[nodiscard]] static ClassTest of(const ByteSet& set) noexcept;
  [[nodiscard]] static ClassTest of(u8 byte) noexcept {
    ClassTest test{};
    test.rows[(byte >> 7) * 16 + (byte & 15)] = 1U << ((byte >> 4) & 7);
    return test;
  }
  [[nodiscard]] bool has(u8 byte) const noexcept {
    return ((rows[(byte >> 7) * 16 + (byte & 15)] >> ((byte >> 4) & 7)) & 1) != 0;
  }
};

// Two bytes, `gap` apart, each compared in the bits of its `care`.
struct BytePair {
  u8 first;
  u8 first_care;
  u8 second;
  u8 second_care;
  u32 gap;
};

// An offset passes if some bucket's bit survives the look-up of every probe.
struct NibbleProbes {
  struct Probe {
    std::array<u8, 16> buckets;  // by the value of one nibble of the byte at `column`
    u32 column;
  };
  static constexpr unsigned kMaxLow = 8;
  static constexpr unsigned kMaxHigh = 6;

  // The kernels run a fixed choice of counts. Spare probes let everything pass.
  [[nodiscard]] static constexpr unsigned lows_run(unsigned count) noexcept {
    return count > 6 ? 8 : std::max(count, 2U);
  }
  [[nodiscard]] static constexpr unsigned highs_run(unsigned count) noexcept {
    return count > 4 ? 6 : count;
  }

  std::array<Probe, kMaxLow> low;
  std::array<Probe, kMaxHigh> high;
  unsigned lows = 0;
  unsigned highs = 0;
};

// A Bloom filter of grams of up to 8 bytes. The hash picks a byte of the table, and the gram's
// first and last bytes pick two of its bits, so that a whole vector of look-ups is tested at once.
struct GramTable {
  static constexpr std::array<u8, 16> kBitPairs = {0x03, 0x06, 0x0C, 0x18, 0x30, 0x60, 0xC0, 0x81,
                                                   0x05, 0x0A, 0x14, 0x28, 0x50, 0xA0, 0x41, 0x82};
  // For the first 4 bytes, and the next.
  static constexpr std::array<u32, 2> kMultipliers = {0x9E3779B1, 0x85EBCA6B};

  std::vector<u8> cells;
  u64 care = 0;  // the bits of an 8-byte load that make the gram
  u32 shift = 0;
  u32 length = 0;
  u32 stride = 1;  // 1, 2, 4 or 8

  [[nodiscard]] std::size_t cell_of(u64 bytes) const noexcept {
    const u64 gram = bytes & care;
    return (static_cast<u32>(gram) * kMultipliers[0] +
            static_cast<u32>(gram >> 32) * kMultipliers[1]) >>
           shift;
  }
  [[nodiscard]] u8 bits_of(u64 bytes) const noexcept {
    return kBitPairs[(bytes ^ (length > 1 ? bytes >> (8 * length - 8) : 0)) & 15];
  }
};

// Room for the offsets that a filter kernel finds in one window, and for its own work.
struct Candidates {
  std::array<u16, kMaxWindow + 64> offsets;
  std::array<u64, kMaxWindow / 64 + 1> masks;
  std::array<u16, kMaxWindow / 64 + 1> bases;
  static constexpr std::size_t kStretch = 512;
  // By offset modulo 4, then offset.
  alignas(64) std::array<std::array<u32, kStretch / 4>, 4> hashes;
  alignas(64) std::array<u8, kStretch> cells;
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

  // These take a window of `count` offsets, and return how many they left in `found`, ascending.
  std::size_t (*nibbles)(const NibbleProbes& probes, const u8* text, std::size_t count,
                         Candidates& found);
  // Looks at every stride-th offset.
  std::size_t (*grams)(const GramTable& table, const u8* text, std::size_t count,
                       Candidates& found);

  // Finds the numbers that are not positive. 64 more than `count` are readable.
  std::size_t (*not_positive)(const std::int16_t* numbers, std::size_t count, Candidates& found);

  // The same as members(), for `words` times 64 bytes.
  void (*class_map)(const ClassTest& test, const u8* text, std::size_t readable, std::size_t words,
                    u64* bits);
  // out = ((in << distance) & mask) | also, over bitmaps, and whether any bit of it is set. The
  // distance is under 64, a word precedes `in`, and `also` may be null.
  bool (*shift_bits)(u64* out, const u64* in, std::size_t distance, const u64* mask,
                     const u64* also, std::size_t words);
  // Counts the bits i that have bit i + k of the same word set in every map k.
  std::size_t (*count_string)(std::span<const u64* const> maps, std::size_t words);
};

// Those that this machine can run, best first.
[[nodiscard]] std::span<const Kernels* const> available_kernels();

// By name. With none, STATELANE_ISA names them, else the best. Throws Error.
[[nodiscard]] const Kernels& choose_kernels(std::string_view name = {});

}  // namespace statelane::scan
