#include "scan/greedy/char_class.h"

#include "syntax/facts.h"

namespace statelane::scan::greedy {

CharClass::CharClass(const ByteSet& bytes) : singles_(bytes), test_(ClassTest::of(bytes)) {}

CharClass::CharClass(std::span<const syntax::CodeRange> ranges)
    : CharClass(syntax::ascii_part(ranges)) {
  ranges_.assign(ranges.begin(), ranges.end());
  two_byte_members_.resize(kTwoByteCodes);
  for (const syntax::CodeRange range : ranges) {
    for (u32 code = range.first; code <= range.last && code < kTwoByteCodes; ++code) {
      two_byte_members_[code] = true;
    }
  }
}

u32 CharClass::wide_size_at(Bytes text, std::size_t at) const noexcept {
  const utf8::Character found = utf8::decode(text, at);
  const bool is_member = found.code < kTwoByteCodes ? two_byte_members_[found.code]
                                                    : syntax::contains(ranges_, found.code);
  return is_member ? found.size : 0;
}

std::size_t CharClass::skip(Bytes text, std::size_t at, std::size_t limit) const noexcept {
  while (at < limit) {
    if (singles_.has(text[at])) {
      at += kernels_->span(test_, text.data() + at, limit - at, text.size() - at);
    }
    const u32 size = at < limit && wide() && text[at] >= 0x80 ? wide_size_at(text, at) : 0;
    if (size == 0) break;
    at += size;
  }
  return at;
}

}  // namespace statelane::scan::greedy
