#include "scan/greedy/char_class.h"

#include <algorithm>

namespace statelane::scan::greedy {

CharClass::CharClass(const ByteSet& bytes) : all_bytes_(bytes.full()) {
  bytes.for_each([&](u8 byte) { single_[byte] = true; });
  if (bytes.size() == 255) all_bytes_but_ = (~bytes).front();
}

CharClass::CharClass(std::span<const syntax::CodeRange> ranges)
    : ranges_(ranges.begin(), ranges.end()) {
  for (const syntax::CodeRange range : ranges) {
    for (u32 code = range.first; code <= range.last && code < 0x80; ++code) single_[code] = true;
  }
}

u32 CharClass::wide_size_at(Bytes text, std::size_t at) const noexcept {
  const utf8::Character found = utf8::decode(text, at);
  const auto range = std::partition_point(ranges_.begin(), ranges_.end(),
                                          [&](syntax::CodeRange r) { return r.last < found.code; });
  return range != ranges_.end() && range->first <= found.code ? found.size : 0;
}

std::size_t CharClass::skip(Bytes text, std::size_t at, std::size_t limit) const noexcept {
  if (at >= limit) return at;
  if (all_bytes_) return limit;
  const u8* const bytes = text.data();
  if (all_bytes_but_) {
    const void* stop = std::memchr(bytes + at, *all_bytes_but_, limit - at);
    return stop != nullptr ? static_cast<const u8*>(stop) - bytes : limit;
  }
  const auto member = [&](std::size_t i) { return static_cast<unsigned>(single_[bytes[i]]); };
  while (at < limit) {
    // One branch for four bytes.
    while (limit - at >= 4 &&
           (member(at) & member(at + 1) & member(at + 2) & member(at + 3)) != 0) {
      at += 4;
    }
    while (at < limit && single_[bytes[at]]) ++at;
    const u32 size = at < limit ? size_at(text, at) : 0;
    if (size == 0) break;
    at += size;
  }
  return at;
}

}  // namespace statelane::scan::greedy
