// The gram filter's first stage. Vectors hash, and each cell is loaded straight into a lane. On
// Zen 5 that takes 0.9 cycles a look-up; going through memory takes 1.0, and gathers 1.2 to 2.
#if defined(STATELANE_GRAMS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef STATELANE_GRAMS_INL_H
#undef STATELANE_GRAMS_INL_H
#else
#define STATELANE_GRAMS_INL_H
#endif

#include <utility>

#include "scan/kernels/lists-inl.h"

HWY_BEFORE_NAMESPACE();
namespace statelane::scan::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128

inline std::size_t grams(const GramTable& table, const Window& window, Candidates& found) {
  Blocks blocks(found);
  for (std::size_t at = window.from; at < window.size; at += 64) {
    const u8* const text = window.at(at);
    u64 bits = 0;
    for (std::size_t i = 0; i < std::min<std::size_t>(64, window.size - at); ++i) {
      const u8 wanted = table.bits_of(text + i);
      const u8 cell = table.cells[table.byte_of(text + i, i & (table.stride - 1))];
      bits |= u64{(cell & wanted) == wanted} << i;
    }
    blocks.add(bits, at);
  }
  return blocks.list(window);
}

#else

template <std::size_t kStride, bool kLong>
class GramBlock {
 public:
  HWY_INLINE GramBlock(const GramTable& table, Candidates& found)
      : cells_(table.cells.data()),
        tested_(table.tested),
        hashes_(found.hashes),
        low_care_(hn::Set(Quads(), static_cast<u32>(table.care))),
        high_care_(hn::Set(Quads(), static_cast<u32>(table.care >> 32))),
        shift_(hn::Set(Quads(), table.shift)) {}

  // Of the 64 starts at `text`, which lie `at` past the start of a stretch.
  HWY_INLINE void hash(const u8* text, std::size_t at) const {
    const Quads tag;
#pragma GCC unroll 4
    for (std::size_t phase = 0; phase < 4; phase += kStride) {
#pragma GCC unroll 4
      for (std::size_t i = 0; i < 64; i += kLanes) {
        const u8* const gram = text + kStride - 1 + phase + i;
        auto sum = (quads(gram) & low_care_) * hn::Set(tag, GramTable::kMultipliers[0]);
        if (kLong)
          sum = sum + (quads(gram + 4) & high_care_) * hn::Set(tag, GramTable::kMultipliers[1]);
        hn::Store(sum >> shift_, tag, &hashes_[phase][(at + i) / 4]);
      }
    }
  }

  // Of 32 starts that were hashed.
  HWY_INLINE u64 bits(const u8* text, std::size_t at) const {
    const u32* const hashes = &hashes_[0][at / 4];
    const auto lanes = std::make_index_sequence<16 / kStride>();
#if HWY_MAX_BYTES >= 32
    const hn::FixedTag<u8, 32> tag;
    return test(tag, hn::Combine(tag, cells(hashes + 4, lanes), cells(hashes, lanes)), text);
#else
    const Sixteen tag;
    return test(tag, cells(hashes, lanes), text) | test(tag, cells(hashes + 4, lanes), text + 16)
                                                       << 16;
#endif
  }

 private:
  using Quads = hn::Repartition<u32, Tag>;
  using Sixteen = hn::FixedTag<u8, 16>;
  using Cell = hwy::UnsignedFromSize<kStride>;

  static HWY_INLINE hn::Vec<Quads> quads(const u8* from) {
    return hn::BitCast(Quads(), fetch(from));
  }

  template <std::size_t... kLane>
  HWY_INLINE hn::Vec<Sixteen> cells(const u32* hashes,
                                    std::index_sequence<kLane...> /*lanes*/) const {
    constexpr std::size_t kPhase = Candidates::kStretch / 4;
    auto all = hn::Zero(hn::Repartition<Cell, Sixteen>());
    ((all = hn::InsertLane(
          all, kLane,
          load<Cell>(cells_ +
                     kStride * hashes[kLane * kStride % 4 * kPhase + kLane * kStride / 4]))),
     ...);
    return hn::BitCast(Sixteen(), all);
  }

  template <class Starts>
  HWY_INLINE u64 test(Starts tag, hn::Vec<Starts> cells, const u8* text) const {
    const auto index = (hn::LoadU(tag, text) ^ hn::LoadU(tag, text + tested_)) & hn::Set(tag, 15);
    const auto wanted =
        hn::TableLookupBytes(hn::LoadDup128(tag, GramTable::kBitPairs.data()), index);
    std::array<u8, 8> bits{};
    hn::StoreMaskBits(tag, hn::Eq(cells & wanted, wanted), bits.data());
    return load<u32>(bits.data());
  }

  const u8* cells_;
  std::size_t tested_;
  decltype(Candidates::hashes)& hashes_;
  hn::Vec<Quads> low_care_;
  hn::Vec<Quads> high_care_;
  hn::Vec<Quads> shift_;
};

template <std::size_t kStride, bool kLong>
std::size_t grams_with(const GramTable& table, const Window& given, Candidates& found) {
  const Window window = given;
  const GramBlock<kStride, kLong> block(table, found);
  Blocks blocks(found);
  for (std::size_t from = window.from; from < window.size; from += Candidates::kStretch) {
    const std::size_t size = std::min(Candidates::kStretch, window.size - from);
    for (std::size_t at = 0; at < size; at += 64) block.hash(window.at(from + at), at);
    for (std::size_t at = 0; at < size; at += 64) {
      __builtin_prefetch(window.text + from + at + kPrefetchDistance);
      const u8* const text = window.at(from + at);
      u64 bits = block.bits(text, at);
      if (at + 32 < size) bits |= block.bits(text + 32, at + 32) << 32;
      blocks.add(bits & low_bits(size - at), from + at);
    }
  }
  return blocks.list(given);
}

inline std::size_t grams(const GramTable& table, const Window& window, Candidates& found) {
  static constexpr std::array kLoops{
      grams_with<1, false>, grams_with<2, false>, grams_with<4, false>, grams_with<8, false>,
      grams_with<1, true>,  grams_with<2, true>,  grams_with<4, true>,  grams_with<8, true>};
  const std::size_t loop = std::countr_zero(table.stride) + (table.care >> 32 != 0 ? 4 : 0);
  return kLoops[loop](table, window, found);
}

#endif

}  // namespace statelane::scan::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
