#include "scan/filter/skipper.h"

namespace statelane::scan {
namespace {

// The bytes from which the kind of the input is judged.
constexpr std::size_t kGlance = 256;

}  // namespace

void Skipper::add(const Key& key, u32 shortest) noexcept {
  const u32 columns = outline_.ends[2] = outline_.ends[3] = std::min(shortest, kColumns);
  for (u32 k = 0; k < columns; ++k) {
    const unsigned high = static_cast<u8>(key.columns[k]) >> 4;
    outline_.probes[k].column = k;
    outline_.probes[k].buckets[high] = 1;
    outline_.probes[k].buckets[key.columns[k] >= kEitherCase ? high ^ 2 : high] = 1;
  }
}

void Skipper::finish() noexcept {
  float chance = 1;
  for (const NibbleProbes::Probe& probe : std::span(outline_.probes).first(outline_.ends[2])) {
    chance *= static_cast<float>(std::count(probe.buckets.begin(), probe.buckets.end(), 1)) / 16;
  }
  if (chance > 0.05F) outline_.ends[2] = 0;
}

// Looks for a few bytes of which every key has one, and `text` has none. Where the input is of the
// keys' kind, one of the first keys ends the search.
void Skipper::review(Bytes text, std::span<const MaskedKey> keys, State& state) {
  constexpr u64 kInterval = 128 << 10;
  constexpr u64 kBytesForAKey = 4096;  // a key takes some 40 cycles
  std::array<bool, 256> seen{};
  for (const u8 byte : text) seen[byte] = true;
  ByteSet needed;
  state.until_review = kInterval;
  for (const MaskedKey& key : keys) {
    state.until_review += kBytesForAKey;
    const auto* const bytes = reinterpret_cast<const u8*>(key.bytes.data());
    const auto* const care = reinterpret_cast<const u8*>(key.care.data());
    std::size_t best = Key::kMaxSize;
    for (std::size_t k = 0; k < Key::kMaxSize; ++k) {
      const u8 twin = bytes[k] ^ ~care[k];
      if ((care[k] | 0x20) != 0xFF || seen[bytes[k]] || seen[twin]) continue;
      const bool covered = needed.has(bytes[k]) && needed.has(twin);
      if (covered || best == Key::kMaxSize) best = k;
      if (covered) break;
    }
    if (best == Key::kMaxSize) return;
    needed.add(bytes[best]).add(bytes[best] ^ ~care[best]);
  }
  state.absent = ClassTest::of(~needed);
}

void Skipper::skip(const Kernels& kernels, std::span<const MaskedKey> keys, State& state,
                   Window& window) {
  const std::size_t size = window.size - window.from;
  const std::size_t absent = kernels.span(state.absent, window.text + window.from, size, size);
  window.from += skippable(absent);
  if (size - absent < kGlance) return;
  if (state.until_review == 0)
    review({window.text + window.size - size + absent, kGlance}, keys, state);
  state.until_review = less_or_zero(state.until_review, size - absent);
}

std::optional<std::size_t> Skipper::sift(const Kernels& kernels, const Window& window, State& state,
                                         Candidates& candidates) const {
  constexpr u64 kInterval = 32 << 10;
  constexpr std::size_t kRare = 16;  // a candidate costs about as much as so many look-ups
  const std::size_t size = window.size - window.from;
  state.until_trial = less_or_zero(state.until_trial, size);
  if (outline_.ends[2] == 0 || state.until_trial != 0 || size < 2 * kGlance) return std::nullopt;
  Window glance = window;
  glance.size = window.from + kGlance;
  if (kernels.nibbles(outline_, glance, candidates) * kRare <= kGlance) {
    const std::size_t count = kernels.nibbles(outline_, window, candidates);
    if (count * kRare <= size) return count;
  }
  state.until_trial = kInterval;
  return std::nullopt;
}

}  // namespace statelane::scan
