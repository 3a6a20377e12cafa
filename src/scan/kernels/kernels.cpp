// Highway includes this file once for each instruction set.
#include "scan/kernels/kernels.h"

#include <algorithm>

#define HWY_COMPILE_ALL_ATTAINABLE
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "scan/kernels/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "scan/kernels/blocks-inl.h"

HWY_BEFORE_NAMESPACE();
namespace statelane::scan::HWY_NAMESPACE {
namespace {

u64 members(const ClassTest& test, const u8* text, std::size_t readable) {
  if (readable >= 64) return block_bits(ClassBlock(test), text);
  u64 bits = 0;
  for (std::size_t at = 0; at < readable; ++at) bits |= u64{test.has(text[at])} << at;
  return bits;
}

std::size_t span(const ClassTest& test, const u8* text, std::size_t count, std::size_t readable) {
  const ClassBlock block(test);
  std::size_t at = 0;
  for (; at < count && at + kLanes <= readable; at += kLanes) {
    const u64 others = block.bits(text + at) ^ kLaneBits;
    if (others != 0) return std::min(count, at + std::countr_zero(others));
  }
  while (at < count && test.has(text[at])) ++at;
  return std::min(count, at);
}

std::size_t span_back(const ClassTest& test, const u8* end, std::size_t count,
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

std::size_t find_pair(const BytePair& pair, const u8* text, std::size_t count,
                      std::size_t readable) {
  const PairBlock block(pair);
  std::size_t at = 0;
  for (; at < count && at + pair.gap + kLanes <= readable; at += kLanes) {
    const u64 found = block.bits(text + at);
    if (found != 0) return std::min(count, at + std::countr_zero(found));
  }
  for (; at < count; ++at) {
    const int first = (text[at] ^ pair.first) & pair.first_care;
    if ((first | ((text[at + pair.gap] ^ pair.second) & pair.second_care)) == 0) break;
  }
  return std::min(count, at);
}

// Keeps the blocks that have a candidate. A branch here would be mispredicted for each of them.
HWY_INLINE std::size_t keep(u64 bits, std::size_t base, std::size_t kept, Candidates& found) {
  found.masks[kept] = bits;
  found.bases[kept] = static_cast<u16>(base);
  return kept + std::size_t{bits != 0};
}

// Writes offsets four at a time, whether there are that many or not, for the same reason.
std::size_t list_offsets(std::size_t blocks, std::size_t count, Candidates& found) {
  u16* out = found.offsets.data();
  for (std::size_t block = 0; block < blocks; ++block) {
    const unsigned base = found.bases[block];
    u64 bits = found.masks[block];
    u16* to = out;
    out += std::popcount(bits);
    do {
#pragma GCC unroll 4
      for (int i = 0; i < 4; ++i, bits &= bits - 1) {
        *to++ = static_cast<u16>(base + std::countr_zero(bits));
      }
    } while (bits != 0);
  }
  while (out != found.offsets.data() && out[-1] >= count) --out;
  return out - found.offsets.data();
}

template <unsigned kLows, unsigned kHighs>
std::size_t nibbles_with(const NibbleProbes& probes, const u8* text, std::size_t count,
                         Candidates& found) {
  const NibbleBlock<kLows, kHighs> block(probes);
  std::size_t kept = 0;
  for (std::size_t at = 0; at < count; at += 64) {
    __builtin_prefetch(text + at + kPrefetchDistance);
    kept = keep(block_bits(block, text + at), at, kept, found);
  }
  return list_offsets(kept, count, found);
}

std::size_t nibbles(const NibbleProbes& probes, const u8* text, std::size_t count,
                    Candidates& found) {
  static constexpr auto kLoops = []<std::size_t... kIndex>(std::index_sequence<kIndex...>) {
    return std::array{
        nibbles_with<NibbleProbes::lows_run(kIndex / 8), NibbleProbes::highs_run(kIndex % 8)>...};
  }
  (std::make_index_sequence<8 * (NibbleProbes::kMaxLow + 1)>());
  return kLoops[probes.lows * 8 + probes.highs](probes, text, count, found);
}

// Hashes the grams at every fourth offset of a stretch.
template <bool kLong>
HWY_INLINE void hash_grams(const GramTable& table, const u8* text, std::size_t size, u32* hashes) {
  const Quads tag;
  const auto low_care = hn::Set(tag, static_cast<u32>(table.care));
  const auto high_care = hn::Set(tag, static_cast<u32>(table.care >> 32));
  const auto low_multiplier = hn::Set(tag, GramTable::kMultipliers[0]);
  const auto high_multiplier = hn::Set(tag, GramTable::kMultipliers[1]);
  const auto shift = static_cast<int>(table.shift);
  for (std::size_t at = 0; at < size; at += 64) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < 64; i += 4 * hn::Lanes(tag)) {
      auto hash = (fetch_quads(text + at + i) & low_care) * low_multiplier;
      if (kLong) hash = hash + (fetch_quads(text + at + i + 4) & high_care) * high_multiplier;
      hn::Store(hn::ShiftRightSame(hash, shift), tag, hashes + (at + i) / 4);
    }
  }
}

// Vectors hash, and scalar loads fetch the cells. On Zen 5 that takes 0.9 cycles a gram; scalar
// hashing takes 1.2, and gathers 1.6.
template <std::size_t kStride, bool kLong>
std::size_t grams_with(const GramTable& table, const u8* text, std::size_t count,
                       Candidates& found) {
  constexpr u64 kSampled = ~u64{0} / ((u64{1} << kStride) - 1);
  const u8* const cells = table.cells.data();
  std::size_t kept = 0;
  for (std::size_t from = 0; from < count; from += Candidates::kStretch) {
    const std::size_t size = std::min(Candidates::kStretch, count - from);
    const u8* const stretch = text + from;
    for (std::size_t phase = 0; phase < 4; phase += kStride) {
      hash_grams<kLong>(table, stretch + phase, size, found.hashes[phase].data());
    }
    for (std::size_t at = 0; at < size; at += 32) {
#pragma GCC unroll 32
      for (std::size_t i = 0; i < 32; i += kStride) {
        found.cells[at + i] = cells[found.hashes[i % 4][at / 4 + i / 4]];
      }
    }
    const GramBlock block(table, stretch, found.cells.data());
    for (std::size_t at = 0; at < size; at += 64) {
      __builtin_prefetch(stretch + at + kPrefetchDistance);
      kept = keep(block_bits(block, stretch + at) & kSampled, from + at, kept, found);
    }
  }
  return list_offsets(kept, count, found);
}

std::size_t grams(const GramTable& table, const u8* text, std::size_t count, Candidates& found) {
  static constexpr std::array kLoops{
      grams_with<1, false>, grams_with<2, false>, grams_with<4, false>, grams_with<8, false>,
      grams_with<1, true>,  grams_with<2, true>,  grams_with<4, true>,  grams_with<8, true>};
  return kLoops[std::countr_zero(table.stride) + (table.length > 4 ? 4 : 0)](table, text, count,
                                                                             found);
}

std::size_t not_positive(const std::int16_t* numbers, std::size_t count, Candidates& found) {
  const hn::CappedTag<std::int16_t, 32> wide;
  const hn::Rebind<std::int8_t, decltype(wide)> narrow;
  auto* const signs = reinterpret_cast<std::int8_t*>(found.cells.data());
  static const ClassTest kNotPositive = ClassTest::of(~ByteSet::range(1, 127));
  const ClassBlock wanted(kNotPositive);
  std::size_t kept = 0;
  for (std::size_t from = 0; from < count; from += Candidates::kStretch) {
    const std::size_t size = std::min(Candidates::kStretch, count - from);
    for (std::size_t at = 0; at < size; at += hn::Lanes(wide)) {
      hn::Store(hn::DemoteTo(narrow, hn::LoadU(wide, numbers + from + at)), narrow, signs + at);
    }
    for (std::size_t at = 0; at < size; at += 64) {
      kept = keep(block_bits(wanted, found.cells.data() + at), from + at, kept, found);
    }
  }
  return list_offsets(kept, count, found);
}

void class_map(const ClassTest& test, const u8* text, std::size_t readable, std::size_t words,
               u64* bits) {
  const ClassBlock block(test);
  const std::size_t whole = std::min(words, readable / 64);
  for (std::size_t word = 0; word < whole; ++word) bits[word] = block_bits(block, text + 64 * word);
  if (whole < words) bits[whole] = members(test, text + 64 * whole, readable % 64);
}

using Words = hn::CappedTag<u64, kBitmapWords>;

template <bool kAlso>
HWY_INLINE bool shift_bits_with(u64* out, const u64* in, int distance, const u64* mask,
                                const u64* also, std::size_t words) {
  const Words tag;
  const auto up = hn::Set(tag, distance);
  const auto down = hn::Set(tag, 63 - distance);
  auto any = hn::Zero(tag);
  for (std::size_t i = 0; i < words; i += hn::Lanes(tag)) {
    const auto carried = hn::ShiftRight<1>(hn::LoadU(tag, in + i - 1)) >> down;
    auto bits = (hn::LoadU(tag, in + i) << up | carried) & hn::LoadU(tag, mask + i);
    if (kAlso) bits = bits | hn::LoadU(tag, also + i);
    hn::StoreU(bits, tag, out + i);
    any = any | bits;
  }
  return !hn::AllTrue(tag, hn::Eq(any, hn::Zero(tag)));
}

bool shift_bits(u64* out, const u64* in, std::size_t distance, const u64* mask, const u64* also,
                std::size_t words) {
  return (also != nullptr
              ? shift_bits_with<true>(out, in, static_cast<int>(distance), mask, also, words)
              : shift_bits_with<false>(out, in, static_cast<int>(distance), mask, also, words));
}

std::size_t count_string(std::span<const u64* const> maps, std::size_t words) {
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

constexpr std::string_view name_of_target() {
  if (kLanes == 1) return "portable";
  if (HWY_TARGET == HWY_NEON) return "neon";
  if (kLanes == 16) return "sse4";
  return kLanes == 32 ? "avx2" : "avx512";
}

}  // namespace

inline constexpr Kernels kKernels{.name = name_of_target(),
                                  .probe_cost = 0.9F / kLanes,
                                  .members = members,
                                  .span = span,
                                  .span_back = span_back,
                                  .find_pair = find_pair,
                                  .nibbles = nibbles,
                                  .grams = grams,
                                  .not_positive = not_positive,
                                  .class_map = class_map,
                                  .shift_bits = shift_bits,
                                  .count_string = count_string};

}  // namespace statelane::scan::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace statelane::scan {

std::span<const Kernels* const> available_kernels() {
  static const auto kAvailable = [] {
    std::pair<std::array<const Kernels*, 4>, std::size_t> list{};
    const auto offer = [&list](bool runs, const Kernels& kernels) {
      if (runs) list.first[list.second++] = &kernels;
    };
#if HWY_ARCH_X86
    // Highway can tell too, but its library spends milliseconds on a timer when it is loaded.
    const bool sse4 = __builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("popcnt") &&
                      __builtin_cpu_supports("pclmul") && __builtin_cpu_supports("aes");
    const bool avx2 = sse4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") &&
                      __builtin_cpu_supports("fma");
    const bool avx512 = avx2 && __builtin_cpu_supports("avx512bw") &&
                        __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq");
    offer(avx512, N_AVX3::kKernels);
    offer(avx2, N_AVX2::kKernels);
    offer(sse4, N_SSE4::kKernels);
#endif
#if HWY_TARGETS & HWY_NEON
    offer(true, N_NEON::kKernels);
#endif
#if HWY_TARGETS & HWY_EMU128
    offer(true, N_EMU128::kKernels);
#else
    offer(true, N_SCALAR::kKernels);
#endif
    return list;
  }();
  return {kAvailable.first.data(), kAvailable.second};
}

}  // namespace statelane::scan
#endif
