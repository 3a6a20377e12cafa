// From the bits that a filter kernel leaves for each 64 offsets to a list of candidates.
#if defined(STATELANE_LISTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef STATELANE_LISTS_INL_H
#undef STATELANE_LISTS_INL_H
#else
#define STATELANE_LISTS_INL_H
#endif

#include "scan/kernels/spans-inl.h"

HWY_BEFORE_NAMESPACE();
namespace statelane::scan::HWY_NAMESPACE {

// The first `count` bits.
HWY_INLINE u64 low_bits(std::size_t count) { return count >= 64 ? ~u64{0} : (u64{1} << count) - 1; }

// Moves the floods among a block's bits to their own list.
HWY_NOINLINE inline u64 without_floods(const Window& window, std::size_t base, u64 bits,
                                       Candidates& found) {
  const std::size_t last = found.flood_count == 0 ? 0 : found.floods[found.flood_count - 1].to;
  std::size_t clear = std::max(base, last);
  bits &= ~low_bits(clear - base);
  for (std::size_t at = base; at < base + 64 && at + 8 + kMaxKeySize <= window.size; at += 8) {
    if (static_cast<u8>(bits >> (at - base)) != 0xFF) continue;
    const u8* const text = window.text + at;
    const u64 same = *text * u64{0x0101010101010101};
    if (load<u64>(text) != same || load<u64>(text + 8) != same || load<u64>(text + 16) != same)
      continue;
    std::size_t from = at;
    while (from > clear && window.text[from - 1] == *text) --from;
    clear = at + run_length(text, window.size - at) + 1 - kMaxKeySize;
    found.floods[found.flood_count++] = {static_cast<u16>(from), static_cast<u16>(clear)};
    bits &= low_bits(from - base) | ~low_bits(clear - base);
  }
  return bits;
}

// Writes offsets `kAtOnce` at a time, whether there are that many or not, since a branch for each
// would be mispredicted.
template <int kAtOnce>
HWY_INLINE void write_offsets(u64 bits, unsigned base, u16* to) {
  do {
#pragma GCC unroll 8
    for (int i = 0; i < kAtOnce; ++i, bits &= bits - 1) {
      *to++ = static_cast<u16>(base + std::countr_zero(bits));
    }
  } while (bits != 0);
}

// For dense bits, a table has the places of each byte's.
template <>
HWY_INLINE void write_offsets<0>(u64 bits, unsigned base, u16* to) {
  using Places [[gnu::vector_size(16)]] = u16;
  alignas(16) static constexpr auto kPlaces = [] {
    std::array<std::array<u16, 8>, 256> places{};
    for (unsigned byte = 0; byte < 256; ++byte) {
      for (unsigned rest = byte, i = 0; rest != 0; rest &= rest - 1)
        places[byte][i++] = std::countr_zero(rest);
    }
    return places;
  }();
  Places bases = Places{} + static_cast<u16>(base);
#pragma GCC unroll 8
  for (int i = 0; i < 8; ++i, bits >>= 8, bases += 8) {
    const Places offsets = load<Places>(kPlaces[bits & 0xFF].data()) + bases;
    std::memcpy(to, &offsets, sizeof offsets);
    to += std::popcount(bits & 0xFF);
  }
}

template <int kAtOnce>
std::size_t list_offsets(const Window& window, std::size_t blocks, Candidates& found) {
  constexpr u64 kLowest = 0x0101010101010101;
  u16* out = found.offsets.data();
  std::size_t flooded = 0;
  for (std::size_t block = 0; block < blocks; ++block) {
    const unsigned base = found.bases[block];
    u64 bits = found.masks[block];
    const bool full_byte = ((~bits - kLowest) & bits & kLowest << 7) != 0;
    if (full_byte || base < flooded) [[unlikely]] {
      bits = without_floods(window, base, bits, found);
      if (found.flood_count != 0) flooded = found.floods[found.flood_count - 1].to;
    }
    write_offsets<kAtOnce>(bits, base, out);
    out += std::popcount(bits);
  }
  return out - found.offsets.data();
}

// Keeps the blocks that have a candidate, without a branch.
class Blocks {
 public:
  HWY_INLINE explicit Blocks(Candidates& found) : found_(found) { found.flood_count = 0; }

  HWY_INLINE void add(u64 bits, std::size_t base) {
    found_.masks[kept_] = bits;
    found_.bases[kept_] = static_cast<u16>(base);
    kept_ += std::size_t{bits != 0};
    bits_ += std::popcount(bits);
  }
  [[nodiscard]] HWY_INLINE std::size_t kept() const { return kept_; }

  [[nodiscard]] HWY_INLINE std::size_t list(const Window& window) const {
    if (kept_ == 0) return 0;
    if (2 * bits_ <= 3 * kept_) return list_offsets<2>(window, kept_, found_);
    if (bits_ <= 3 * kept_) return list_offsets<6>(window, kept_, found_);
    return list_offsets<0>(window, kept_, found_);
  }

 private:
  Candidates& found_;
  std::size_t kept_ = 0;
  std::size_t bits_ = 0;
};

inline void rank(const std::int32_t* keys, std::size_t count, std::int32_t* ranks) {
  const hn::CappedTag<std::int32_t, 16> tag;
  for (std::size_t at = 0; at < count; at += hn::Lanes(tag)) {
    const auto some = hn::LoadU(tag, keys + at);
    auto lower = hn::Zero(tag);
    for (std::size_t i = 0; i < count; ++i)
      lower = lower - hn::ShiftRight<31>(hn::Set(tag, keys[i]) - some);
    hn::StoreU(lower, tag, ranks + at);
  }
}

}  // namespace statelane::scan::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
