// Tests of 64 neighbouring offsets, each giving one bit an offset. This is all that the kernels
// know of vectors. Highway compiles it once for each instruction set.
#if defined(STATELANE_BLOCKS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef STATELANE_BLOCKS_INL_H
#undef STATELANE_BLOCKS_INL_H
#else
#define STATELANE_BLOCKS_INL_H
#endif

#include <hwy/highway.h>

#include "scan/kernels/kernels.h"

HWY_BEFORE_NAMESPACE();
namespace statelane::scan::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128

// Highway's portable target may have one lane, and so no table look-up. These stand in for it.
using Vector = u8;
using Table = const u8*;
inline constexpr std::size_t kLanes = 1;

HWY_INLINE Vector splat(u8 byte) { return byte; }
HWY_INLINE Vector fetch(const u8* from) { return *from; }
HWY_INLINE Table table_of(const u8* sixteen) { return sixteen; }
HWY_INLINE Vector look_up(Table table, Vector nibbles) { return table[nibbles]; }
HWY_INLINE Vector high_nibbles(Vector bytes) { return bytes >> 4; }
HWY_INLINE Vector by_top_bit(Vector bytes, Table clear, Table set) {
  return (bytes < 0x80 ? clear : set)[bytes & 15];
}
HWY_INLINE u64 equal_bits(Vector a, Vector b) { return u64{a == b}; }

using Quads = hn::CappedTag<u32, 1>;
HWY_INLINE hn::Vec<Quads> fetch_quads(const u8* from) { return hn::Set(Quads(), load<u32>(from)); }

#else

using Tag = hn::CappedTag<u8, 64>;
using Vector = hn::Vec<Tag>;
using Table = Vector;
inline constexpr std::size_t kLanes = hn::MaxLanes(Tag());

HWY_INLINE Vector splat(u8 byte) { return hn::Set(Tag(), byte); }
HWY_INLINE Vector fetch(const u8* from) { return hn::LoadU(Tag(), from); }
HWY_INLINE Table table_of(const u8* sixteen) { return hn::LoadDup128(Tag(), sixteen); }
HWY_INLINE Vector look_up(Table table, Vector nibbles) {
  return hn::TableLookupBytes(table, nibbles);
}
HWY_INLINE Vector high_nibbles(Vector bytes) { return hn::ShiftRight<4>(bytes); }
HWY_INLINE Vector by_top_bit(Vector bytes, Table clear, Table set) {
  const Vector index = bytes & splat(0x8F);
  return hn::TableLookupBytesOr0(clear, index) | hn::TableLookupBytesOr0(set, index ^ splat(0x80));
}
HWY_INLINE u64 equal_bits(Vector a, Vector b) {
  std::array<u8, 8> bits{};
  hn::StoreMaskBits(Tag(), hn::Eq(a, b), bits.data());
  return load<u64>(bits.data());
}

using Quads = hn::Repartition<u32, Tag>;
HWY_INLINE hn::Vec<Quads> fetch_quads(const u8* from) { return hn::BitCast(Quads(), fetch(from)); }

#endif

inline constexpr u64 kLaneBits = ~u64{0} >> (64 - kLanes);

// Joins the bits of as many vectors as make 64 offsets.
template <class Test>
HWY_INLINE u64 block_bits(const Test& test, const u8* text) {
  u64 bits = 0;
#pragma GCC unroll 4
  for (std::size_t at = 0; at < 64; at += kLanes) bits |= test.bits(text + at) << at;
  return bits;
}

class ClassBlock {
 public:
  HWY_INLINE explicit ClassBlock(const ClassTest& test)
      : ascii_(table_of(test.rows.data())), upper_(table_of(test.rows.data() + 16)) {}

  HWY_INLINE u64 bits(const u8* text) const {
    static constexpr std::array<u8, 16> kBitOf = {1, 2, 4, 8, 16, 32, 64, 128,
                                                  1, 2, 4, 8, 16, 32, 64, 128};
    const Vector bytes = fetch(text);
    const Vector bit = look_up(table_of(kBitOf.data()), high_nibbles(bytes));
    return equal_bits(by_top_bit(bytes, ascii_, upper_) & bit, bit);
  }

 private:
  Table ascii_;
  Table upper_;
};

class PairBlock {
 public:
  HWY_INLINE explicit PairBlock(const BytePair& pair)
      : first_(splat(pair.first)),
        first_care_(splat(pair.first_care)),
        second_(splat(pair.second)),
        second_care_(splat(pair.second_care)),
        gap_(pair.gap) {}

  HWY_INLINE u64 bits(const u8* text) const {
    const Vector differences =
        ((fetch(text) ^ first_) & first_care_) | ((fetch(text + gap_) ^ second_) & second_care_);
    return equal_bits(differences, splat(0));
  }

 private:
  Vector first_;
  Vector first_care_;
  Vector second_;
  Vector second_care_;
  std::size_t gap_;
};

template <unsigned kLows, unsigned kHighs>
class NibbleBlock {
 public:
  HWY_INLINE explicit NibbleBlock(const NibbleProbes& probes) {
#pragma GCC unroll 16
    for (unsigned i = 0; i < kLows + kHighs; ++i) {
      const NibbleProbes::Probe& probe = i < kLows ? probes.low[i] : probes.high[i - kLows];
      tables_[i] = table_of(probe.buckets.data());
      columns_[i] = probe.column;
    }
  }

  HWY_INLINE u64 bits(const u8* text) const {
    Vector alive = splat(0xFF);
#pragma GCC unroll 16
    for (unsigned i = 0; i < kLows + kHighs; ++i) {
      const Vector bytes = fetch(text + columns_[i]);
      alive = alive & look_up(tables_[i], i < kLows ? bytes & splat(15) : high_nibbles(bytes));
    }
    return equal_bits(alive, splat(0)) ^ kLaneBits;
  }

 private:
  std::array<Table, kLows + kHighs> tables_;
  std::array<std::size_t, kLows + kHighs> columns_;
};

// Tests the table cells that were fetched for a stretch of text.
class GramBlock {
 public:
  HWY_INLINE GramBlock(const GramTable& table, const u8* text, const u8* cells)
      : pairs_(table_of(GramTable::kBitPairs.data())),
        last_care_(splat(table.length > 1 ? 15 : 0)),
        last_(table.length - 1),
        text_(text),
        cells_(cells) {}

  HWY_INLINE u64 bits(const u8* text) const {
    const Vector wanted =
        look_up(pairs_, (fetch(text) & splat(15)) ^ (fetch(text + last_) & last_care_));
    return equal_bits(fetch(cells_ + (text - text_)) & wanted, wanted);
  }

 private:
  Table pairs_;
  Vector last_care_;
  std::size_t last_;
  const u8* text_;
  const u8* cells_;
};

}  // namespace statelane::scan::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
