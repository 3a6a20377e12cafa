// Kernels that look for the end of a run, or for a pair of bytes.
#if defined(STATELANE_SPANS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef STATELANE_SPANS_INL_H
#undef STATELANE_SPANS_INL_H
#else
#define STATELANE_SPANS_INL_H
#endif

#include <algorithm>

#include "scan/kernels/blocks-inl.h"

HWY_BEFORE_NAMESPACE();
namespace statelane::scan::HWY_NAMESPACE {

inline u64 members(const ClassTest& test, const u8* text, std::size_t readable) {
  if (readable >= 64) return block_bits(ClassBlock(test), text);
  u64 bits = 0;
  for (std::size_t at = 0; at < readable; ++at) bits |= u64{test.has(text[at])} << at;
  return bits;
}

// How far the vectors from `at` on hold only members, up to about `count`.
template <class Block>
HWY_INLINE std::size_t skip_members(const Block& block, const u8* text, std::size_t at,
                                    std::size_t count) {
  constexpr std::size_t kStep = 4 * kLanes;
  for (; at + kStep <= count; at += kStep) {
    Vector others = splat(0);
#pragma GCC unroll 4
    for (std::size_t i = 0; i < kStep; i += kLanes) {
      if (i % 64 == 0) __builtin_prefetch(text + at + i + kPrefetchDistance);
      others = others | block.others(text + at + i);
    }
    if (nonzero_bits(others) != 0) break;
  }
  return at;
}

// Leaves the last bytes, too few for a vector, to `is_member`.
template <class Block, class IsMember>
HWY_INLINE std::size_t span_with(const Block& block, IsMember is_member, const u8* text,
                                 std::size_t count, std::size_t readable) {
  constexpr std::size_t kLongRun = 256;
  std::size_t at = 0;
  for (; at < count && at + kLanes <= readable; at += kLanes) {
    const u64 others = block.bits(text + at) ^ kLaneBits;
    if (others != 0) return std::min(count, at + std::countr_zero(others));
    if (at == kLongRun) [[unlikely]]
      at = skip_members(block, text, at + kLanes, count) - kLanes;
  }
  if (at < count && readable >= kLanes) {
    const u64 others =
        (block.bits(text + readable - kLanes) ^ kLaneBits) >> (at + kLanes - readable);
    return std::min(count, at + std::countr_zero(others));
  }
  while (at < count && is_member(text[at])) ++at;
  return std::min(count, at);
}

inline std::size_t span(const ClassTest& test, const u8* text, std::size_t count,
                        std::size_t readable) {
  return span_with(
      ClassBlock(test), [&test](u8 byte) { return test.has(byte); }, text, count, readable);
}

inline std::size_t run_length(const u8* text, std::size_t count) {
  return span_with(
      ByteBlock(*text), [text](u8 byte) { return byte == *text; }, text, count, count);
}

inline std::size_t span_back(const ClassTest& test, const u8* end, std::size_t count,
                             std::size_t readable) {
  const ClassBlock block(test);
  std::size_t at = 0;
  for (; at < count && at + kLanes <= readable; at += kLanes) {
    const u64 others = block.bits(end - at - kLanes) ^ kLaneBits;
    if (others != 0) return std::min(count, at + std::countl_zero(others << (64 - kLanes)));
  }
  while (at < count && test.has(*(end - at - 1))) ++at;
  return std::min(count, at);
}

inline std::size_t find_pair(const BytePair& pair, const u8* text, std::size_t count,
                             std::size_t readable) {
  const PairBlock block(pair);
  std::size_t at = 0;
  for (; at + 64 <= count; at += 64) {
    __builtin_prefetch(text + at + kPrefetchDistance);
    if (const u64 found = block_bits(block, text + at)) return at + std::countr_zero(found);
  }
  for (; at < count && at + pair.gap + kLanes <= readable; at += kLanes) {
    const u64 found = block.bits(text + at);
    if (found != 0) return std::min(count, at + std::countr_zero(found));
  }
  if (at < count && pair.gap + kLanes <= readable) {
    const std::size_t last = readable - pair.gap - kLanes;
    return std::min(count, at + std::countr_zero(block.bits(text + last) >> (at - last)));
  }
  for (; at < count; ++at) {
    const int first = (text[at] ^ pair.first) & pair.first_care;
    if ((first | ((text[at + pair.gap] ^ pair.second) & pair.second_care)) == 0) break;
  }
  return std::min(count, at);
}

}  // namespace statelane::scan::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
