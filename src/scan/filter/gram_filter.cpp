#include "scan/filter/gram_filter.h"

#include <utility>

namespace statelane::scan {
namespace {

u64 care_for(u64 size, bool caseless) {
  const u64 each = caseless ? 0xDFDFDFDFDFDFDFDF : ~u64{0};
  return size == 0 ? 0 : each >> (64 - 8 * std::min<u64>(size, 8));
}

u64 hash_of(u64 first, u64 second) { return first * 0xD6E8FEB86659FD93 + second * kGoldenRatio; }

// A gram at offset i + stride - 1 stands for the starts from i up to itself.
std::size_t first_stage(const Kernels& kernels, const GramTable& table, Bytes window,
                        Candidates& candidates) {
  return kernels.grams(table, window.data() + table.stride - 1, window.size(), candidates);
}

}  // namespace

GramTable GramFilter::table_for(Shape shape, std::size_t keys) {
  // At 16 cells a gram, 0.4% of look-ups pass by chance. Past 256 KB the table crowds L2.
  const u32 bits = std::clamp<u32>(std::bit_width(keys * shape.stride * 16), 12, 18);
  const u32 length = std::min(8U, shape.shortest + 1 - shape.stride);
  return {std::vector<u8>(std::size_t{1} << bits), care_for(length, shape.caseless), 32 - bits,
          length, shape.stride};
}

void GramFilter::add_grams(const MaskedKey& key, GramTable& table) noexcept {
  for (u32 at = 0; at < table.stride; ++at) {
    const auto gram = load<u64>(reinterpret_cast<const u8*>(key.bytes.data()) + at);
    table.cells[table.cell_of(gram)] |= table.bits_of(gram);
  }
}

// Finds a few bytes of which every key has one. Text without them is of some other kind altogether.
void GramFilter::choose_absent(std::span<const Key> keys) {
  constexpr std::size_t kMostCounted = 512;
  std::array<u32, kFirstClass> counts{};
  for (std::size_t i = 0; i < keys.size(); i += 1 + keys.size() / kMostCounted) {
    for (const Column column : keys[i].string(keys[i].literal)) ++counts[column];
  }
  std::array<bool, kFirstClass> chosen{};
  ByteSet needed;
  for (const Key& key : keys) {
    const auto string = key.string(key.literal);
    if (std::any_of(string.begin(), string.end(), [&](Column column) { return chosen[column]; }))
      continue;
    const Column best = *std::max_element(
        string.begin(), string.end(), [&](Column a, Column b) { return counts[a] < counts[b]; });
    chosen[best] = true;
    needed |= Columns::literal_set(best);
  }
  absent_ = ClassTest::of(~needed);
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
    lengths_[length_count_++] = {
        size, {care_for(size, shape.caseless), care_for(less_or_zero(size, 8), shape.caseless)}};
  }
}

u32 GramFilter::slot_of(const MaskedKey& key, u32 literal) const noexcept {
  std::size_t i = length_count_ - 1;
  while (lengths_[i].size > literal) --i;
  return hash_of(key.bytes[0] & lengths_[i].care[0], key.bytes[1] & lengths_[i].care[1]) >> shift_;
}

Slices GramFilter::build(Shape shape, std::span<const Key> keys, const Columns& columns) {
  const u32 wide = std::min(2 * shape.stride, shape.widest_stride());
  narrow_ = table_for({shape.shortest, std::max(1U, wide / 2), shape.caseless}, keys.size());
  if (wide > 1) wide_ = table_for({shape.shortest, wide, shape.caseless}, keys.size());
  choose_absent(keys);
  co_yield {};
  choose_lengths(shape, keys);
  const u32 bits = std::clamp<u32>(std::bit_width(keys.size()) + u32{keys.size() < 32768}, 8, 26);
  shift_ = 64 - bits - 5;
  present_.resize(std::size_t{1} << bits);
  firsts_.resize(present_.size() + 1);
  std::vector<u32> buckets(keys.size());
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const MaskedKey key(keys[i], columns);
    const u32 slot = slot_of(key, keys[i].literal);
    add_grams(key, narrow_);
    if (wide > 1) add_grams(key, wide_);
    buckets[i] = slot / 32;
    present_[slot / 32] |= u32{1} << (slot % 32);
    ++firsts_[slot / 32];
    if (ends_slice(i)) co_yield {};
  }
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
std::size_t GramFilter::probe(const u8* text, std::span<const u16> offsets, u32 stride,
                              Probe* probes) const noexcept {
  const u32* const present = present_.data();
  const auto lengths = lengths_;
  const u32 shift = shift_;
  Probe* out = probes;
  for (const u32 offset : offsets) {
    u32 at = offset;
    do {
      const auto first = load<u64>(text + at);
      const u64 second = kLong ? load<u64>(text + at + 8) : 0;
#pragma GCC unroll 4
      for (std::size_t i = 0; i < kLengths; ++i) {
        const u32 slot = hash_of(first & lengths[i].care[0], second & lengths[i].care[1]) >> shift;
        out->at = at;
        out->next = slot / 32;
        out += (present[slot / 32] >> (slot % 32)) & 1;
      }
    } while (++at < offset + stride);
  }
  return out - probes;
}

// A loop over each bucket would be mispredicted for most. So a round takes one key of every
// bucket, and keeps those that have more. One key's hits still come in order.
void GramFilter::compare(Bytes window, std::span<Probe> probes, Hits& hits) const {
  while (!probes.empty() && probes.back().at >= window.size())
    probes = probes.first(probes.size() - 1);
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
      const u8* const text = window.data() + probe.at;
      *out = {key.target.what, key.target.shift + static_cast<int>(probe.at)};
      out += std::size_t{key.matches(load<u64>(text), load<u64>(text + 8))};
      *kept = {probe.at, probe.next + 1, probe.end};
      kept += std::size_t{probe.next + 1 != probe.end};
    }
    hits.grow_to(out);
    probes = probes.first(kept - probes.data());
  }
}

// Leaves the wide stage's candidates, unless they would cost more than the narrow stage does.
bool GramFilter::try_wide(const Kernels& kernels, Bytes window, Candidates& candidates,
                          std::size_t& count) {
  constexpr u64 kLongestRest = 256 << 10;
  if (wide_.cells.empty() || rest_ > 0) {
    rest_ = less_or_zero(rest_, window.size());
    return false;
  }
  count = first_stage(kernels, wide_, window, candidates);
  // In look-ups: a start costs about 2 for each length, and listing a candidate 4.
  const std::size_t extra = count * (4 + 2 * length_count_ * wide_.stride);
  const std::size_t saved = window.size() / wide_.stride + 16;
  if (extra <= saved) {
    next_rest_ = less_or_zero(next_rest_, 4 * window.size());
  } else {
    rest_ = std::exchange(next_rest_, std::min(kLongestRest, 2 * next_rest_ + window.size() / 4));
  }
  return extra <= 4 * saved;
}

std::size_t GramFilter::scan(const Kernels& kernels, Bytes window, Candidates& candidates,
                             Hits& hits) {
  constexpr std::size_t kWorthSkipping = 256;
  const std::size_t reach = window.size() + Key::kMaxSize;
  if (window.size() >= kWorthSkipping &&
      kernels.span(absent_, window.data(), reach, window.size() + kPadding) == reach)
    return 0;
  std::size_t count = 0;
  const bool wide = try_wide(kernels, window, candidates, count);
  if (!wide) count = first_stage(kernels, narrow_, window, candidates);
  if (count == 0) return 0;
  const u32 stride = (wide ? wide_ : narrow_).stride;

  static constexpr std::array kProbers = {
      &GramFilter::probe<1, false>, &GramFilter::probe<2, false>, &GramFilter::probe<3, false>,
      &GramFilter::probe<4, false>, &GramFilter::probe<1, true>,  &GramFilter::probe<2, true>,
      &GramFilter::probe<3, true>};
  const bool long_hash = lengths_[length_count_ - 1].size > 8;
  const auto prober = kProbers[length_count_ - 1 + (long_hash ? kMaxLengths : 0)];

  constexpr std::size_t kStarts = 256;
  std::array<Probe, kStarts * kMaxLengths> probes;
  const std::size_t batch = kStarts >> std::countr_zero(stride);
  for (std::size_t from = 0; from < count; from += batch) {
    const std::span<const u16> offsets(&candidates.offsets[from], std::min(batch, count - from));
    compare(window, {probes.data(), (this->*prober)(window.data(), offsets, stride, probes.data())},
            hits);
  }
  return count * stride;
}

}  // namespace statelane::scan
