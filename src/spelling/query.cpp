#include "spelling/query.h"

#include <algorithm>

#include "support/utf8.h"
#include "syntax/unicode/properties.h"

namespace statelane::spelling {

std::size_t count_characters(std::string_view word) noexcept {
  std::size_t count = 0;
  for (std::size_t at = 0; at < word.size(); ++count) {
    at += std::max(1U, utf8::decode(bytes_of(word), at).size);
  }
  return count;
}

Query::Query(std::string_view word, u32 errors, bool ignore_case)
    : errors_(errors),
      size_(count_characters(word)),
      first_bytes_((size_ + errors + 1) * 256),
      codes_(size_) {
  for (std::size_t at = 0, position = 0; at < word.size(); ++position) {
    const utf8::Character character = utf8::decode(bytes_of(word), at);
    at += std::max(1U, character.size);
    if (character.size == 0) continue;
    u32 code = character.code;
    do {
      add(position, code);
      if (ignore_case) code = syntax::unicode::next_case(code);
    } while (code != character.code);
  }
}

void Query::add(std::size_t position, u32 code) {
  if (code >= 0x80) codes_[position].push_back(code);
  const u8 first = utf8::encode(code)[0];
  for (std::size_t depth = less_or_zero(position, errors_); depth <= position + errors_; ++depth) {
    first_bytes_[depth * 256 + first] |= 1U << (position + errors_ - depth);
  }
}

u32 Query::equal(std::size_t depth, u32 candidates, u32 code) const noexcept {
  u32 result = 0;
  for (; candidates != 0; candidates &= candidates - 1) {
    const u32 bit = std::countr_zero(candidates);
    const std::vector<u32>& codes = codes_[depth + bit - errors_];
    if (std::ranges::find(codes, code) != codes.end()) result |= 1U << bit;
  }
  return result;
}

}  // namespace statelane::spelling
