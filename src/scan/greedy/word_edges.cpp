#include "scan/greedy/word_edges.h"

#include <algorithm>
#include <array>

#include "syntax/unicode/properties.h"

namespace statelane::scan {

bool is_in_wide_letter(Bytes bytes, std::size_t at) {
  std::size_t start = at;
  while (start > 0 && at - start < 3 && utf8::is_continuation(bytes[start])) --start;
  const utf8::Character character = utf8::decode(bytes, start);
  namespace unicode = syntax::unicode;
  static const std::array properties{unicode::property("l"), unicode::property("m"),
                                     unicode::property("n")};
  return character.size > 1 && start + character.size > at &&
         std::ranges::any_of(properties, [&](auto ranges) {
           const auto range =
               std::ranges::lower_bound(ranges, character.code, {}, &syntax::CodeRange::last);
           return range != ranges.end() && range->first <= character.code;
         });
}

u64 start_of_cut_character(const Excerpt& text) noexcept {
  for (std::size_t size = 1; !text.ends_input && size < 4 && size <= text.bytes.size(); ++size) {
    const u8 byte = text.bytes.last(size)[0];
    if (utf8::is_continuation(byte)) continue;
    return static_cast<std::size_t>(std::countl_one(byte)) > size ? text.end() - size : kNowhere;
  }
  return kNowhere;
}

}  // namespace statelane::scan
