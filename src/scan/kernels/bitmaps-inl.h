// Kernels over bitmaps with one bit an offset, for sweeps and for counting strings in a sample.
#if defined(STATELANE_BITMAPS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef STATELANE_BITMAPS_INL_H
#undef STATELANE_BITMAPS_INL_H
#else
#define STATELANE_BITMAPS_INL_H
#endif

#include "scan/kernels/spans-inl.h"

HWY_BEFORE_NAMESPACE();
namespace statelane::scan::HWY_NAMESPACE {

inline void class_map(const ClassTest& test, const u8* text, std::size_t readable,
                      std::size_t words, u64* bits) {
  const ClassBlock block(test);
  const std::size_t whole = std::min(words, readable / 64);
  for (std::size_t word = 0; word < whole; ++word) bits[word] = block_bits(block, text + 64 * word);
  if (whole < words) bits[whole] = members(test, text + 64 * whole, readable % 64);
}

using Words = hn::CappedTag<u64, kBitmapWords>;

// For each word of a bitmap, the word before it. Loading those from memory would stall, since the
// last pass has just stored them as whole vectors.
struct WordsBefore {
  HWY_INLINE hn::Vec<Words> of(hn::Vec<Words> words) {
#if HWY_TARGET == HWY_SCALAR
    const auto rotated = words;
#else
    const Words tag;
    const auto places = (hn::Iota(tag, 0) - hn::Set(tag, 1)) & hn::Set(tag, hn::Lanes(tag) - 1);
    const auto rotated = hn::TableLookupLanes(words, hn::IndicesFromVec(tag, places));
#endif
    const auto before = hn::IfThenElse(hn::FirstN(Words(), 1), last, rotated);
    last = rotated;
    return before;
  }

  hn::Vec<Words> last;
};

template <bool kAlso>
HWY_INLINE bool shift_bits_with(u64* out, const u64* in, int distance, const u64* mask,
                                const u64* also, std::size_t words) {
  const Words tag;
  const auto up = hn::Set(tag, distance);
  const auto down = hn::Set(tag, 63 - distance);
  auto any = hn::Zero(tag);
  WordsBefore before{hn::Zero(tag)};
  for (std::size_t i = 0; i < words; i += hn::Lanes(tag)) {
    const auto some = hn::LoadU(tag, in + i);
    const auto carried = hn::ShiftRight<1>(before.of(some)) >> down;
    auto bits = (some << up | carried) & hn::LoadU(tag, mask + i);
    if (kAlso) bits = bits | hn::LoadU(tag, also + i);
    hn::StoreU(bits, tag, out + i);
    any = any | bits;
  }
  return !hn::AllTrue(tag, hn::Eq(any, hn::Zero(tag)));
}

inline bool shift_bits(u64* out, const u64* in, std::size_t distance, const u64* mask,
                       const u64* also, std::size_t words) {
  return (also != nullptr
              ? shift_bits_with<true>(out, in, static_cast<int>(distance), mask, also, words)
              : shift_bits_with<false>(out, in, static_cast<int>(distance), mask, also, words));
}

// Adding a bit to a run of ones flips the rest of the run. The carries between a vector's words are
// found by the same trick, on one bit a word.
inline void star_bits(u64* out, const u64* in, const u64* members, std::size_t words) {
  const Words tag;
  const auto ones = hn::Set(tag, ~u64{0});
  const auto bits_of = [tag](auto mask) HWY_ATTR {
    std::array<u8, 8> bits{};
    hn::StoreMaskBits(tag, mask, bits.data());
    return unsigned{bits[0]};
  };
  unsigned carry = 0;
  WordsBefore earlier{hn::Zero(tag)};
  for (std::size_t i = 0; i < words; i += hn::Lanes(tag)) {
    const auto before = hn::LoadU(tag, in + i);
    const auto mask = hn::LoadU(tag, members + i);
    const auto entered = (hn::ShiftLeft<1>(before) | hn::ShiftRight<63>(earlier.of(before))) & mask;
    const auto sum = entered + mask;
    const unsigned passing = bits_of(hn::Eq(sum, ones));
    const unsigned made =
        bits_of(hn::TestBit(entered | hn::AndNot(sum, mask), hn::Set(tag, u64{1} << 63)));
    const unsigned chain = (made << 1 | carry) + passing;
    carry = chain >> hn::Lanes(tag);
    const auto carries = (hn::Set(tag, chain ^ passing) >> hn::Iota(tag, 0)) & hn::Set(tag, 1);
    hn::StoreU(before | entered | hn::AndNot(sum + carries, mask), tag, out + i);
  }
}

inline u64 intersect(const std::array<const u64*, 8>& rows, std::size_t words, u64* out) {
  const Words tag;
  u64 empty = 0;
  for (std::size_t word = 0; word < words; word += hn::Lanes(tag)) {
    auto all = hn::LoadU(tag, rows[0] + word);
#pragma GCC unroll 8
    for (std::size_t k = 1; k < rows.size(); ++k) all = all & hn::LoadU(tag, rows[k] + word);
    hn::StoreU(all, tag, out + word);
    std::array<u8, 8> bits{};
    hn::StoreMaskBits(tag, hn::Eq(all, hn::Zero(tag)), bits.data());
    empty |= u64{bits[0]} << word;
  }
  return ~empty & ~u64{0} >> (64 - words);
}

inline std::size_t count_string(std::span<const u64* const> maps, std::size_t words) {
  const Words tag;
  auto counts = hn::Zero(tag);
  for (std::size_t word = 0; word < words; word += hn::Lanes(tag)) {
    auto alive = hn::LoadU(tag, maps[0] + word);
    for (std::size_t k = 1; k < maps.size(); ++k) {
      alive = alive & hn::ShiftRightSame(hn::LoadU(tag, maps[k] + word), static_cast<int>(k));
    }
    counts = counts + hn::PopulationCount(alive);
  }
  return hn::GetLane(hn::SumOfLanes(tag, counts));
}

}  // namespace statelane::scan::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
