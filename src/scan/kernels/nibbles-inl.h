// The nibble filter's kernel. The loop over the probes is outside the loop over a few vectors, so
// one body serves any choice of probes, and only the vectors' buckets need registers.
#if defined(STATELANE_NIBBLES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef STATELANE_NIBBLES_INL_H
#undef STATELANE_NIBBLES_INL_H
#else
#define STATELANE_NIBBLES_INL_H
#endif

#include "scan/kernels/lists-inl.h"

HWY_BEFORE_NAMESPACE();
namespace statelane::scan::HWY_NAMESPACE {

// The buckets that are alive at each offset of `kBlocks` times 64.
template <std::size_t kBlocks>
class NibbleBlocks {
 public:
  HWY_INLINE NibbleBlocks(const NibbleProbes& probes, const u8* text) {
    using enum NibbleProbes::Kind;
#pragma GCC unroll 8
    for (Vector& buckets : alive_) buckets = splat(0xFF);
    const NibbleProbes::Probe* const first = probes.probes.data();
    apply<ascii>(first, first + probes.ends[0], text);
    apply<low>(first + probes.ends[0], first + probes.ends[1], text);
    apply<high>(first + probes.ends[1], first + probes.ends[2], text);
    apply<letter>(first + probes.ends[2], first + probes.ends[3], text);
  }

  [[nodiscard]] HWY_INLINE bool any() const {
    Vector all = alive_[0];
#pragma GCC unroll 8
    for (std::size_t i = 1; i < kVectors; ++i) all = all | alive_[i];
    return nonzero_bits(all) != 0;
  }

  [[nodiscard]] HWY_INLINE u64 bits(std::size_t block) const {
    u64 dead = 0;
#pragma GCC unroll 4
    for (std::size_t at = 0; at < 64; at += kLanes)
      dead |= equal_bits(alive_[(64 * block + at) / kLanes], splat(0)) << at;
    return ~dead;
  }

 private:
  static constexpr std::size_t kVectors = kBlocks * 64 / kLanes;

  template <NibbleProbes::Kind kKind>
  HWY_INLINE void apply(const NibbleProbes::Probe* probe, const NibbleProbes::Probe* end,
                        const u8* text) {
    for (; probe != end; ++probe) {
      const Table table = table_of(probe->buckets.data());
      const u8* const column = text + probe->column;
#pragma GCC unroll 8
      for (std::size_t i = 0; i < kVectors; ++i) {
        const Vector bytes = fetch(column + i * kLanes);
        if (kKind == NibbleProbes::Kind::ascii) {
          alive_[i] = alive_[i] & look_up_ascii(table, bytes);
        } else if (kKind == NibbleProbes::Kind::letter) {
          alive_[i] = alive_[i] & look_up(table, letter_values(bytes));
        } else {
          const bool low = kKind == NibbleProbes::Kind::low;
          alive_[i] = alive_[i] & look_up(table, low ? bytes & splat(15) : high_nibbles(bytes));
        }
      }
    }
  }

  Vector alive_[kVectors];  // std::array's constructor would be compiled without NEON
};

inline std::size_t nibbles(const NibbleProbes& probes, const Window& window, Candidates& found) {
  constexpr std::size_t kWide = kLanes >= 32 ? 4 : 2;
  // With fewer candidates than this, a branch that skips them is mostly predicted.
  constexpr std::size_t kSparse = 2048;
  const u8* const text = window.text;
  const std::size_t in_place = std::min(window.size, window.split);
  Blocks blocks(found);
  std::size_t at = window.from;
  for (; at + 64 * kWide <= in_place; at += 64 * kWide) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < kWide; ++i)
      __builtin_prefetch(text + at + 64 * i + kPrefetchDistance);
    const NibbleBlocks<kWide> wide(probes, text + at);
    if (blocks.kept() * kSparse <= at && !wide.any()) continue;
#pragma GCC unroll 4
    for (std::size_t i = 0; i < kWide; ++i) blocks.add(wide.bits(i), at + 64 * i);
  }
  for (; at < window.size; at += 64) {
    __builtin_prefetch(text + at + kPrefetchDistance);
    blocks.add(NibbleBlocks<1>(probes, window.at(at)).bits(0) & low_bits(window.size - at), at);
  }
  return blocks.list(window);
}

}  // namespace statelane::scan::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
