#include "scan/approximate/probe_check.h"

#include "scan/filter/key.h"

namespace statelane::scan {

ProbeCheck::ProbeCheck(const Probe& probe) noexcept
    : size_(static_cast<u32>(probe.classes.size())), distance_(probe.distance) {
  low_.fill(~(~u64{0} << (64 - size_)));
  high_ = low_;
  for (u32 i = 0; i < size_; ++i) {
    const ByteSet& set = probe.classes[i];
    u32 lows = 0;
    u32 highs = 0;
    set.for_each([&](u8 byte) {
      low_[byte & 15] |= u64{1} << (64 - size_ + i);
      high_[byte >> 4] |= u64{1} << (64 - size_ + i);
      lows |= 1U << (byte & 15);
      highs |= 1U << (byte >> 4);
    });
    exact_ = exact_ && set.size() == static_cast<u32>(std::popcount(lows) * std::popcount(highs));
    if (i >= 8 * bytes_.size()) continue;
    const SharedBits shared = SharedBits::of(set);
    bytes_[i / 8] |= u64{shared.value} << (i % 8 * 8);
    care_[i / 8] |= u64{shared.care} << (i % 8 * 8);
  }
}

}  // namespace statelane::scan
