// Highway includes this file once for each instruction set. Wider vectors would add nothing.
#include "recognize/fast/shuffle_kernel.h"

#include <algorithm>

#define HWY_COMPILE_ALL_ATTAINABLE
#define HWY_DISABLED_TARGETS \
  (HWY_SSSE3 | HWY_AVX3 | HWY_AVX3_DL | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "recognize/fast/shuffle_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128
HWY_BEFORE_NAMESPACE();
namespace statelane::recognize::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::Full128<u8>;
using Vector = hn::Vec<Tag>;

struct Walks {
  HWY_INLINE void step(const u8* column) {
    states = hn::TableLookupBytesOr0(hn::LoadU(Tag(), column), states);
    seen = hn::Or(seen, states);
  }

  // Takes each of these walks through a stretch that `later` walked from every state.
  HWY_INLINE void append(const Walks& later) {
    seen = hn::Or(seen, hn::TableLookupBytesOr0(later.seen, states));
    states = hn::TableLookupBytesOr0(later.states, states);
  }

  [[nodiscard]] HWY_INLINE u32 dead() const { return hn::GetLane(seen) & ShuffleTable::kDead; }

  Vector states;
  Vector seen;
};

// Four chains hide a shuffle's latency, and their vectors fit in the registers.
constexpr std::size_t kChains = 4;

// Each step takes `kWidth` units, of which `length` is a multiple.
template <std::size_t kWidth>
HWY_INLINE void walk_stretches(const ShuffleTable& table, const u8* units, std::size_t length,
                               Walks& walks) {
  const Walks from_all{hn::Iota(Tag(), 0), hn::Zero(Tag())};
  std::array<Walks, kChains> chains{from_all, from_all, from_all, from_all};
  for (const u8* at = units; at != units + length; at += kWidth) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < kChains; ++i) {
      const u8* const unit = at + i * length;
      chains[i].step(kWidth == 1 ? table.columns[*unit].data()
                                 : table.pairs + table.pair_offsets[load<u16>(unit)]);
    }
  }
#pragma GCC unroll 4
  for (const Walks& chain : chains) walks.append(chain);
}

[[maybe_unused]] u32 shuffle_walk(const ShuffleTable& table, u32 state, Bytes units) {
  Walks walks{hn::Set(Tag(), static_cast<u8>(state)), hn::Zero(Tag())};
  // Stretches grow, so that a string that fails early is not walked much further.
  for (std::size_t reach = 20; units.size() >= 8 * kChains;
       reach = std::min<std::size_t>(4 * reach, 5000)) {
    const std::size_t length = std::min(reach, units.size() / (2 * kChains) * 2);
    if (table.pairs != nullptr) {
      walk_stretches<2>(table, units.data(), length, walks);
    } else {
      walk_stretches<1>(table, units.data(), length, walks);
    }
    if (walks.dead() != 0) return ShuffleTable::kDead;
    units = units.subspan(length * kChains);
  }
  for (const u8 unit : units) walks.step(table.columns[unit].data());
  return hn::GetLane(walks.states) | walks.dead();
}

}  // namespace
}  // namespace statelane::recognize::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace statelane::recognize {

u32 portable_shuffle_walk(const ShuffleTable& table, u32 state, Bytes units) {
  for (std::size_t at = 0; at < units.size() && state != ShuffleTable::kDead; ++at) {
    state = table.columns[units[at]][state];
  }
  return state;
}

ShuffleWalk best_shuffle_walk() noexcept {
#if HWY_ARCH_X86
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2")) return N_AVX2::shuffle_walk;
  if (__builtin_cpu_supports("sse4.2")) return N_SSE4::shuffle_walk;
#elif HWY_TARGETS & HWY_NEON
  return N_NEON::shuffle_walk;
#endif
  return portable_shuffle_walk;
}

}  // namespace statelane::recognize
#endif
