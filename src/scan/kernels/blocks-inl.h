// Vectors of bytes, and tests of neighbouring offsets that give one bit an offset. Highway compiles
// it once for each instruction set.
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
HWY_INLINE Vector look_up_ascii(Table table, Vector bytes) {
  return bytes < 0x80 ? table[bytes & 15] : 0;
}
HWY_INLINE Vector high_nibbles(Vector bytes) { return bytes >> 4; }
HWY_INLINE Vector letter_values(Vector bytes) {
  return NibbleProbes::value_of(NibbleProbes::Kind::letter, bytes);
}
HWY_INLINE Vector and_not(Vector unwanted, Vector bits) { return bits & ~unwanted; }
HWY_INLINE u64 equal_bits(Vector a, Vector b) { return u64{a == b}; }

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
HWY_INLINE Vector look_up_ascii(Table table, Vector bytes) {
  // Only x86 ignores the middle bits of an index.
  return hn::TableLookupBytesOr0(table, HWY_ARCH_X86 ? bytes : bytes & splat(0x8F));
}
HWY_INLINE Vector high_nibbles(Vector bytes) { return hn::ShiftRight<4>(bytes); }
HWY_INLINE Vector letter_values(Vector bytes) {
  return hn::AverageRound(hn::Min((bytes | splat(0x20)) - splat(0x5F), splat(30)), splat(0));
}
HWY_INLINE Vector and_not(Vector unwanted, Vector bits) { return hn::AndNot(unwanted, bits); }
HWY_INLINE u64 equal_bits(Vector a, Vector b) {
  std::array<u8, 8> bits{};
  hn::StoreMaskBits(Tag(), hn::Eq(a, b), bits.data());
  return load<u64>(bits.data());
}

#endif

inline constexpr u64 kLaneBits = ~u64{0} >> (64 - kLanes);

HWY_INLINE u64 nonzero_bits(Vector bytes) { return equal_bits(bytes, splat(0)) ^ kLaneBits; }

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

  // Zero for the members.
  HWY_INLINE Vector others(const u8* text) const {
    static constexpr std::array<u8, 16> kBitOf = {1, 2, 4, 8, 16, 32, 64, 128,
                                                  1, 2, 4, 8, 16, 32, 64, 128};
    const Vector bytes = fetch(text);
    const Vector row = look_up_ascii(ascii_, bytes) | look_up_ascii(upper_, bytes ^ splat(0x80));
    return and_not(row, look_up(table_of(kBitOf.data()), high_nibbles(bytes)));
  }
  HWY_INLINE u64 bits(const u8* text) const { return equal_bits(others(text), splat(0)); }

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

class ByteBlock {
 public:
  HWY_INLINE explicit ByteBlock(u8 byte) : byte_(splat(byte)) {}

  HWY_INLINE Vector others(const u8* text) const { return fetch(text) ^ byte_; }
  HWY_INLINE u64 bits(const u8* text) const { return equal_bits(fetch(text), byte_); }

 private:
  Vector byte_;
};

}  // namespace statelane::scan::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
