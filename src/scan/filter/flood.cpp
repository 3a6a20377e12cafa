#include "scan/filter/flood.h"

namespace statelane::scan {

bool may_flood(const Key& key, const Columns& columns) noexcept {
  const auto start = key.string(3);
  if (key.literal >= start.size()) {
    const auto same = [&](Column column) { return ((column ^ start[0]) & 0xDF) == 0; };
    return std::all_of(start.begin(), start.end(), same);
  }
  ByteSet common = ByteSet::all();
  for (const Column column : start) common &= columns.set(column);
  return !common.empty();
}

Flood next_flood(const Kernels& kernels, Bytes window, std::size_t from) noexcept {
  // A shorter run costs less to filter than splitting the window does.
  constexpr std::size_t kShortest = 48;
  constexpr std::size_t kStride = 32;
  const u8* const text = window.data();
  for (std::size_t at = from; at + Key::kMaxSize < window.size(); at += kStride) {
    const auto bytes = load<u64>(text + at);
    if (bytes != std::rotl(bytes, 8)) [[likely]]
      continue;
    if (bytes != load<u64>(text + at + 8)) continue;
    const ClassTest same = ClassTest::of(ByteSet::of(text[at]));
    const std::size_t first = at - kernels.span_back(same, text + at, at - from, at);
    const std::size_t end =
        at + kernels.span(same, text + at, window.size() - at, window.size() - at + kPadding);
    if (end - first >= kShortest) return {first, end - Key::kMaxSize + 1};
  }
  return {window.size(), window.size()};
}

}  // namespace statelane::scan
