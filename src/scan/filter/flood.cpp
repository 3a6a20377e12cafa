#include "scan/filter/flood.h"

namespace statelane::scan {

Flood FloodFinder::next(const Kernels& kernels, Bytes window, std::size_t from) noexcept {
  // A shorter run costs less to filter than splitting the window does.
  const std::size_t shortest = alert_ > 0 ? 26 : 512;
  const std::size_t stride = alert_ > 0 ? 16 : 512;
  const u8* const text = window.data();
  for (std::size_t at = from; at + Key::kMaxSize < window.size(); at += stride) {
    const auto bytes = load<u64>(text + at);
    if (bytes != std::rotl(bytes, 8)) [[likely]]
      continue;
    const ClassTest same = ClassTest::of(text[at]);
    const std::size_t first = at - kernels.span_back(same, text + at, at - from, at);
    const std::size_t end =
        at + kernels.span(same, text + at, window.size() - at, window.size() - at + kPadding);
    if (end - first >= shortest) return {first, end - Key::kMaxSize + 1};
    at = std::max(at + stride, end) - stride;
  }
  return {window.size(), window.size()};
}

}  // namespace statelane::scan
