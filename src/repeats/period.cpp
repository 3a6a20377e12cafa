#include "repeats/period.h"

#include <algorithm>

namespace statelane::repeats {
namespace {

constexpr u64 kAllBits = ~u64{0};
constexpr u64 kLowBits = 0x7F7F7F7F7F7F7F7F;
constexpr u64 kByteOnes = 0x0101010101010101;

// The top bit of each byte tells whether it is not zero. The other bits mean nothing.
constexpr u64 nonzero_bytes(u64 word) noexcept { return ((word & kLowBits) + kLowBits) | word; }

// The top bits of the eight bytes, as one byte.
constexpr u64 top_bits(u64 word) noexcept { return (word & ~kLowBits) * 0x0002040810204081 >> 56; }

constexpr u64 bits_below(u64 count) noexcept {
  return count >= kWordBits ? kAllBits : (u64{1} << count) - 1;
}

// The bits at which `length` ones begin.
u64 starts_of_runs(u64 bits, u64 length) noexcept {
  if (length >= kWordBits) return 0;
  u64 reached = 1;
  for (; 2 * reached <= length; reached *= 2) bits &= bits >> reached;
  return bits & bits >> (length - reached);
}

}  // namespace

Period::Period(u32 period, const RepeatOptions& options)
    : period_(period),
      mismatches_(std::min(options.mismatches, period - 1)),
      reach_(mismatches_ == 0 ? period : 2 * period - 1),
      shortest_run_(std::max<u64>(options.min_length, u64{options.min_copies} * period) - reach_),
      unknown_(options.unknown) {}

inline u64 Period::differences(const u8* bytes) const noexcept {
  const u64 unknown = kByteOnes * static_cast<u8>(unknown_.value_or(0));
  const u64 has_unknown = unknown_ ? kAllBits : 0;
  u64 bits = 0;
  for (std::size_t at = 0; at < kWordBits; at += 8) {
    const u64 word = load<u64>(bytes + at);
    const u64 differ = nonzero_bytes(word ^ load<u64>(bytes + at - period_));
    bits |= top_bits(differ | (~nonzero_bytes(word ^ unknown) & has_unknown)) << at;
  }
  return bits;
}

inline u64 Period::good_positions(const u8* bytes) noexcept {
  const u64 entering = differences(bytes);
  if (mismatches_ == 0) return ~entering;
  const u64 leaving = differences(bytes - period_);
  u64 good = 0;
  u32 failures = failures_;
  for (std::size_t bit = 0; bit < kWordBits; ++bit) {
    failures += static_cast<u32>((entering >> bit & 1) - (leaving >> bit & 1));
    good |= u64{failures <= mismatches_} << bit;
  }
  failures_ = failures;
  return good;
}

void Period::scan(const Block& block, std::vector<Repeat>& found) {
  if (block.start == 0) run_start_ = voted_ = failures_ = 0;
  // The position after a sequence is not good, which ends the last run.
  for (u64 base = block.start; base < block.end + u64{block.last}; base += kWordBits) {
    const u64 good = good_positions(block.bytes + (base - block.start)) &
                     ~bits_below(less_or_zero(reach_, base)) & bits_below(block.end - base);
    if (good != kAllBits) end_runs(block, base, good, found);
  }
  if (!block.last && run_start_ < block.end) vote(block, block.end);
}

inline void Period::end_runs(const Block& block, u64 base, u64 good, std::vector<Repeat>& found) {
  const u32 leading = std::countr_one(good);
  const u32 before_trailing = kWordBits - std::countl_one(good);
  if (base + leading - run_start_ >= shortest_run_) end_run(block, base + leading, found);
  voted_ = 0;
  const u64 inner = good & ~bits_below(leading) & bits_below(before_trailing);
  for (u64 starts = starts_of_runs(inner, shortest_run_); starts != 0;) {
    const u32 start = std::countr_zero(starts);
    const u32 end = start + std::countr_one(inner >> start);
    run_start_ = base + start;
    end_run(block, base + end, found);
    starts &= ~bits_below(end);
  }
  run_start_ = base + before_trailing;
}

void Period::end_run(const Block& block, u64 end, std::vector<Repeat>& found) {
  vote(block, end);
  found.push_back({run_start_ - reach_, end, unit_});
  voted_ = 0;
}

void Period::vote(const Block& block, u64 end) {
  const u64 start = run_start_ - reach_;
  const auto byte_at = [&](u64 at) {
    return block.bytes + static_cast<std::ptrdiff_t>(at - block.start);
  };
  if (voted_ == 0) {
    unit_ = text_of({byte_at(start), period_});
    if (mismatches_ != 0) leads_.assign(period_, 1);
    voted_ = period_;
  }
  if (mismatches_ == 0) return;
  for (u32 phase = voted_ % period_; start + voted_ < end; ++voted_) {
    const auto byte = static_cast<char>(*byte_at(start + voted_));
    if (leads_[phase] == 0) unit_[phase] = byte;
    leads_[phase] = unit_[phase] == byte ? leads_[phase] + 1 : leads_[phase] - 1;
    if (++phase == period_) phase = 0;
  }
}

}  // namespace statelane::repeats
