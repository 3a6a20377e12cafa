#include "scan/filter/gram_filter.h"

#include <utility>

namespace statelane::scan {
namespace {

constexpr u64 kCaseBits = 0x2020202020202020;

u64 first_bytes(u64 size) { return size == 0 ? 0 : ~u64{0} >> (64 - 8 * std::min<u64>(size, 8)); }

// Only bytes in the letters' range lose their case bit, so that spaces stay apart from zeros.
u64 folded(u64 bytes, u64 fold) { return bytes & ~(bytes >> 1 & fold); }

u64 hash_of(u64 first, u64 second) { return first * 0xD6E8FEB86659FD93 + second * kGoldenRatio; }

}  // namespace

GramTable GramFilter::table_for(Shape shape, std::size_t keys) {
  // At 16 bytes a gram, 0.4% of starts pass by chance. Up to 32 KB the table stays in L1, and past
  // 256 KB it crowds L2.
  const u32 needed = std::bit_width(keys * shape.stride * 16);
  const u32 bits = std::clamp(std::max(needed, std::min(needed + 3, 15U)), 12U, 18U);
  const u32 length = std::min(8U, shape.shortest + 1 - shape.stride);
  // Without a stride, the gram covers all that every key has.
  const bool look_further = shape.mostly_longer && length == shape.shortest;
  return {.cells = std::vector<u8>(std::size_t{1} << bits),
          .care = first_bytes(length) & ~(shape.caseless ? kCaseBits : 0),
          .shift = 32 - bits + std::countr_zero(shape.stride),
          .stride = shape.stride,
          .tested = shape.shortest - u32{!look_further}};
}

void GramFilter::add_grams(const MaskedKey& key, u32 literal, GramTable& table) noexcept {
  const auto* const start = reinterpret_cast<const u8*>(key.bytes.data());
  const u8 bits = table.tested < literal ? table.bits_of(start) : 0xFF;
  for (u32 place = 0; place < table.stride; ++place)
    table.cells[table.byte_of(start, place)] |= bits;
}

// A key is hashed over the longest of these lengths that it has.
void GramFilter::choose_lengths(Shape shape, std::span<const Key> keys) {
  const u32 least = shape.shortest;
  u32 used = u32{1} << least;
  for (const Key& key : keys) {
    const u32 size = key.literal;
    const u32 in_one_word = size >= 8 ? 8 : std::min(size, least + 2);
    used |= u32{1} << (least < 8 ? in_one_word : std::max(least, size >= 12 ? size / 4 * 4 : 0));
  }
  for (; used != 0; used &= used - 1) {
    const u32 size = std::countr_zero(used);
    lengths_[length_count_++] = {size, {first_bytes(size), first_bytes(less_or_zero(size, 8))}};
  }
}

u32 GramFilter::slot_of(const MaskedKey& key, u32 literal) const noexcept {
  std::size_t i = length_count_ - 1;
  while (lengths_[i].size > literal) --i;
  return hash_of(folded(key.bytes[0], fold_) & lengths_[i].care[0],
                 folded(key.bytes[1], fold_) & lengths_[i].care[1]) >>
         shift_;
}

Slices GramFilter::build(Shape shape, std::span<const Key> keys, const Columns& columns) {
  const u32 wide = std::min(2 * shape.stride, shape.widest_stride());
  shape.stride = std::max(1U, wide / 2);
  narrow_ = table_for(shape, keys.size());
  shape.stride = wide;
  if (wide > 1) wide_ = table_for(shape, keys.size());
  fold_ = shape.caseless ? kCaseBits : 0;
  choose_lengths(shape, keys);
  const u32 bits = std::clamp<u32>(std::bit_width(keys.size()) + u32{keys.size() < 32768}, 8, 26);
  shift_ = 64 - bits - 5;
  present_.resize(std::size_t{1} << bits);
  firsts_.resize(present_.size() + 1);
  std::vector<u32> buckets(keys.size());
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const MaskedKey key(keys[i], columns);
    const u32 slot = slot_of(key, keys[i].literal);
    add_grams(key, keys[i].literal, narrow_);
    if (wide > 1) add_grams(key, keys[i].literal, wide_);
    skipper_.add(keys[i], shape.shortest);
    buckets[i] = slot / 32;
    present_[slot / 32] |= u32{1} << (slot % 32);
    ++firsts_[slot / 32];
    if (ends_slice(i)) co_yield {};
  }
  skipper_.finish();
  fullest_ = *std::max_element(firsts_.begin(), firsts_.end());
  for (std::size_t i = 1; i < firsts_.size(); ++i) firsts_[i] += firsts_[i - 1];
  keys_.reserve(keys.size());
  while (keys_.size() < keys.size()) {
    keys_.resize(std::min(keys.size(), keys_.size() + 8192));
    co_yield {};
  }
  for (std::size_t i = 0; i < keys.size(); ++i) {
    keys_[--firsts_[buckets[i]]] = MaskedKey(keys[i], columns);
    if (ends_slice(i)) co_yield {};
  }
}

template <std::size_t kLengths, bool kLong>
std::size_t GramFilter::probe(const Window& given, std::span<const u16> offsets,
                              Probe* probes) const noexcept {
  const Window window = given;
  const u32* const present = present_.data();
  const auto lengths = lengths_;
  const u32 shift = shift_;
  const u64 fold = fold_;
  Probe* out = probes;
  for (const u32 at : offsets) {
    const u8* const text = window.at(at);
    const u64 first = folded(load<u64>(text), fold);
    const u64 second = kLong ? folded(load<u64>(text + 8), fold) : 0;
#pragma GCC unroll 4
    for (std::size_t i = 0; i < kLengths; ++i) {
      const u32 slot = hash_of(first & lengths[i].care[0], second & lengths[i].care[1]) >> shift;
      out->at = at;
      out->next = slot / 32;
      out += (present[slot / 32] >> (slot % 32)) & 1;
    }
  }
  return out - probes;
}

// A loop over each bucket would be mispredicted for most. So a round takes one key of every
// bucket, and keeps those that have more.
void GramFilter::compare(const Window& given, std::span<Probe> probes, Hits& hits) const {
  const Window window = given;
  const MaskedKey* const keys = keys_.data();
  for (Probe& probe : probes) {
    probe = {probe.at, firsts_[probe.next], firsts_[probe.next + 1]};
    __builtin_prefetch(keys + probe.next);
  }
  while (!probes.empty()) {
    Hit* out = hits.room_for(probes.size());
    Probe* kept = probes.data();
    for (const Probe probe : probes) {
      const MaskedKey& key = keys[probe.next];
      const u8* const text = window.at(probe.at);
      *out = {key.target.what, key.target.shift + static_cast<int>(probe.at)};
      out += std::size_t{key.matches(load<u64>(text), load<u64>(text + 8))};
      *kept = {probe.at, probe.next + 1, probe.end};
      kept += std::size_t{probe.next + 1 != probe.end};
    }
    hits.grow_to(out);
    probes = probes.first(kept - probes.data());
  }
}

// Takes the wide stage's candidates, unless they would cost far more than the narrow stage does.
std::size_t GramFilter::first_stage(const Kernels& kernels, const Window& window, State& state,
                                    Candidates& candidates) const {
  constexpr u64 kLongestPause = 256 << 10;
  const std::size_t size = window.size - window.from;
  constexpr std::size_t kLongestPacket = 4096;
  const u8* const middle = window.at(window.from + size / 2);
  const bool binary = size <= kLongestPacket &&
                      ((load<u64>(middle) | load<u64>(middle + 8)) & 0x8080808080808080) != 0;
  State::Choice& choice = state.choices[binary ? 1 : 0];
  if (wide_.cells.empty() || choice.pause > 0) {
    choice.pause = less_or_zero(choice.pause, size);
    const std::size_t count = kernels.grams(narrow_, window, candidates);
    choice.narrow_share +=
        (static_cast<float>(count) - choice.narrow_share * static_cast<float>(size)) / kMaxWindow;
    return count;
  }
  const std::size_t count = kernels.grams(wide_, window, candidates);
  const auto needless =
      less_or_zero(count, static_cast<u64>(choice.narrow_share * static_cast<float>(size)));
  // In look-ups: a start costs about 2 for each length, and listing it 4.
  const std::size_t extra = needless * (4 + 2 * length_count_);
  const std::size_t saved = size / wide_.stride + 16;
  if (extra <= saved) {
    choice.next_pause = less_or_zero(choice.next_pause, 4 * size);
  } else {
    choice.pause =
        std::exchange(choice.next_pause, std::min(kLongestPause, 2 * choice.next_pause + size / 4));
  }
  return extra <= 4 * saved ? count : kernels.grams(narrow_, window, candidates);
}

std::size_t GramFilter::find(const Kernels& kernels, const Window& window, State& state,
                             Candidates& candidates) const {
  constexpr std::size_t kWorthSkipping = 1024;
  const std::size_t size = window.size - window.from;
  if (size < kWorthSkipping) return first_stage(kernels, window, state, candidates);
  Window rest = window;
  skipper_.skip(kernels, keys_, state.skipper, rest);
  const std::optional<std::size_t> count = skipper_.sift(kernels, rest, state.skipper, candidates);
  return count ? *count : first_stage(kernels, rest, state, candidates);
}

void GramFilter::check(const Window& window, std::span<const u16> offsets, Hits& hits) const {
  static constexpr std::array kProbers = {
      &GramFilter::probe<1, false>, &GramFilter::probe<2, false>, &GramFilter::probe<3, false>,
      &GramFilter::probe<4, false>, &GramFilter::probe<1, true>,  &GramFilter::probe<2, true>,
      &GramFilter::probe<3, true>};
  const bool long_hash = lengths_[length_count_ - 1].size > 8;
  const auto prober = kProbers[length_count_ - 1 + (long_hash ? kMaxLengths : 0)];

  constexpr std::size_t kBatch = 256;
  std::array<Probe, kBatch * kMaxLengths> probes;
  for (std::size_t from = 0; from < offsets.size(); from += kBatch) {
    const auto some = offsets.subspan(from, std::min(kBatch, offsets.size() - from));
    const std::size_t count = (this->*prober)(window, some, probes.data());
    if (count != 0) compare(window, {probes.data(), count}, hits);
  }
}

}  // namespace statelane::scan
