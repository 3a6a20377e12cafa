#include "scan/filter/gram_filter.h"

namespace statelane::scan {
namespace {

u64 care_for(u64 size, bool caseless) {
  const u64 each = caseless ? 0xDFDFDFDFDFDFDFDF : ~u64{0};
  return size == 0 ? 0 : each >> (64 - 8 * std::min<u64>(size, 8));
}

u64 hash_of(u64 first, u64 second) { return first * 0xD6E8FEB86659FD93 + second * kGoldenRatio; }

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

// A key is hashed over the longest of these lengths that it has.
void GramFilter::choose_lengths(Shape shape, std::span<const Key> keys) {
  const u32 least = shape.shortest;
  std::array<u32, kMaxLengths + 1> steps = {least, least + 1, least + 2, 8, Key::kMaxSize + 1};
  if (least >= 8) steps = {least, 12, 16, 16, Key::kMaxSize + 1};
  u32 sizes = 0;
  for (const Key& key : keys) sizes |= u32{1} << key.literal;
  u32 previous = 0;
  for (std::size_t i = 0; i < kMaxLengths; ++i) {
    const u32 size = std::clamp(steps[i], least, least >= 8 ? 16U : 8U);
    const u32 next = std::max(steps[i + 1] > 8 && least < 8 ? 17 : steps[i + 1], size + 1);
    const bool used = ((sizes & ((u32{1} << next) - 1)) >> size) != 0;
    if (size == previous || !(used || i == 0)) continue;
    previous = size;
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
  table_ = table_for(shape, keys.size());
  choose_lengths(shape, keys);
  const u32 bits = std::clamp<u32>(std::bit_width(keys.size()) + u32{keys.size() < 32768}, 8, 26);
  shift_ = 64 - bits - 5;
  present_.resize(std::size_t{1} << bits);
  firsts_.resize(present_.size() + 1);
  std::vector<u32> buckets(keys.size());
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const MaskedKey key(keys[i], columns);
    const u32 slot = slot_of(key, keys[i].literal);
    add_grams(key, table_);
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

template <std::size_t kLengths, bool kWide>
std::size_t GramFilter::probe(const u8* text, std::span<const u16> offsets,
                              Probe* probes) const noexcept {
  const u32* const present = present_.data();
  const auto lengths = lengths_;
  const u32 shift = shift_;
  const u32 stride = table_.stride;
  Probe* out = probes;
  for (const u32 offset : offsets) {
    u32 at = offset;
    do {
      const auto first = load<u64>(text + at);
      const u64 second = kWide ? load<u64>(text + at + 8) : 0;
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

std::size_t GramFilter::scan(const Kernels& kernels, Bytes window, Candidates& candidates,
                             Hits& hits) const {
  // A gram at offset i + stride - 1 stands for the starts from i up to itself.
  const std::size_t count =
      kernels.grams(table_, window.data() + table_.stride - 1, window.size(), candidates);
  static constexpr std::array kProbers = {
      &GramFilter::probe<1, false>, &GramFilter::probe<2, false>, &GramFilter::probe<3, false>,
      &GramFilter::probe<4, false>, &GramFilter::probe<1, true>,  &GramFilter::probe<2, true>,
      &GramFilter::probe<3, true>};
  const bool wide = lengths_[length_count_ - 1].size > 8;
  const auto prober = kProbers[length_count_ - 1 + (wide ? kMaxLengths : 0)];

  constexpr std::size_t kStarts = 256;
  std::array<Probe, kStarts * kMaxLengths> probes;
  const std::size_t batch = kStarts >> std::countr_zero(table_.stride);
  for (std::size_t from = 0; from < count; from += batch) {
    const std::span<const u16> offsets(&candidates.offsets[from], std::min(batch, count - from));
    compare(window, {probes.data(), (this->*prober)(window.data(), offsets, probes.data())}, hits);
  }
  return count * table_.stride;
}

}  // namespace statelane::scan
