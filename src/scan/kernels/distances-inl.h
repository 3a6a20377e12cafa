// Finds a string with errors at every offset, in vector lanes. Highway compiles it once for each
// instruction set.
#if defined(STATELANE_DISTANCES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef STATELANE_DISTANCES_INL_H
#undef STATELANE_DISTANCES_INL_H
#else
#define STATELANE_DISTANCES_INL_H
#endif

#include <algorithm>

#include "scan/kernels/blocks-inl.h"

HWY_BEFORE_NAMESPACE();
namespace statelane::scan::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128
HWY_INLINE Vector least_of(Vector a, Vector b) { return std::min(a, b); }
#else
HWY_INLINE Vector least_of(Vector a, Vector b) { return hn::Min(a, b); }
#endif

// A lane is a start, and counts its mismatches in a byte.
inline std::size_t mismatch_starts(std::span<const ClassTest> classes, u32 distance, const u8* text,
                                   std::size_t count, u16* starts) {
  const Vector one = splat(1);
  const Vector limit = splat(static_cast<u8>(distance));
  std::size_t found = 0;
  for (std::size_t at = 0; at < count; at += kLanes) {
    Vector mismatches = splat(0);
    u64 bits = kLaneBits;
    for (std::size_t i = 0; i < classes.size() && bits != 0; ++i) {
      mismatches = mismatches + least_of(ClassBlock(classes[i]).others(text + at + i), one);
      // Most lanes are soon past the limit.
      if (i % 4 == 3 || i + 1 == classes.size()) {
        bits = equal_bits(least_of(mismatches, limit), mismatches);
      }
    }
    for (; bits != 0; bits &= bits - 1) {
      const std::size_t start = at + std::countr_zero(bits);
      if (start < count) starts[found++] = static_cast<u16>(start);
    }
  }
  return found;
}

using WordTag = hn::CappedTag<u64, 8>;
inline constexpr std::size_t kWordLanes = hn::MaxLanes(WordTag());

// Myers's algorithm, as in EditColumn, with a column in each lane.
class EditLanes {
 public:
  using Words = hn::Vec<WordTag>;

  HWY_INLINE EditLanes(u32 size, u32 distance)
      : rises_(hn::Set(WordTag(), ~u64{0} << (64 - size))),
        falls_(hn::Zero(WordTag())),
        excess_(hn::Set(WordTag(), size - distance - 1)),
        matched_(hn::Zero(WordTag())) {}

  HWY_INLINE void step(const u64* masks) {
    const Words equal = hn::LoadU(WordTag(), masks);
    const Words down = equal | falls_;
    const Words across = (((equal & rises_) + rises_) ^ rises_) | equal;
    const Words more = falls_ | hn::Not(across | rises_);
    const Words less = rises_ & across;
    excess_ = excess_ + hn::ShiftRight<63>(more) - hn::ShiftRight<63>(less);
    matched_ = hn::ShiftRight<1>(matched_) | (excess_ & hn::Set(WordTag(), u64{1} << 63));
    rises_ = hn::ShiftLeft<1>(less) | hn::Not(down | hn::ShiftLeft<1>(more));
    falls_ = hn::ShiftLeft<1>(more) & down;
  }

  // For each lane, a bit for each of the last 64 steps that ended a match.
  HWY_INLINE void store_matches(u64* bits) const { hn::StoreU(matched_, WordTag(), bits); }

 private:
  Words rises_;
  Words falls_;
  Words excess_;  // the last cell, less the distance and 1: negative at a match
  Words matched_;
};

// Each lane takes a stretch of the text, and starts early by the length of the longest match. Two
// vectors hide each other's latency. The masks are fetched by scalar loads, which beat gathers.
inline std::size_t edit_ends(const EditMasks& masks, u32 size, u32 distance, const u8* text,
                             std::size_t count, u16* ends) {
  constexpr std::size_t kStretches = 2 * kWordLanes;
  const std::size_t lead = size + distance - 1;
  const std::size_t stride = (less_or_zero(count, lead) + kStretches - 1) / kStretches;
  EditLanes low(size, distance);
  EditLanes high(size, distance);
  alignas(64) std::array<std::array<u64, kStretches>, 64> fetched;
  std::array<u64, kStretches> matched;
  std::size_t found = 0;
  for (std::size_t done = 0; done < stride + lead; done += 64) {
    for (std::size_t lane = 0; lane < kStretches; ++lane) {
      const u8* const bytes = text + lane * stride + done;
#pragma GCC unroll 8
      for (std::size_t i = 0; i < 64; ++i) fetched[i][lane] = masks[bytes[i]];
    }
    for (const auto& row : fetched) {
      low.step(row.data());
      high.step(row.data() + kWordLanes);
    }
    low.store_matches(matched.data());
    high.store_matches(matched.data() + kWordLanes);
    for (std::size_t lane = 0; lane < kStretches; ++lane) {
      for (u64 bits = matched[lane]; bits != 0; bits &= bits - 1) {
        const std::size_t step = done + std::countr_zero(bits);
        const std::size_t end = lane * stride + step + 1;
        const bool own = (lane == 0 || step >= lead) && step < stride + lead;
        if (own && end <= count) ends[found++] = static_cast<u16>(end);
      }
    }
  }
  return found;
}

}  // namespace statelane::scan::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
