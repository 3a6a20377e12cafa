#include "automata/alphabet.h"

namespace statelane::automata {

Alphabet Alphabet::numbered(u32 count) {
  Alphabet alphabet{.columns = std::max(count, 1U)};
  for (u32 byte = 0; byte < 256; ++byte) {
    alphabet.of_byte[byte] = byte < count ? byte : alphabet.columns;
  }
  alphabet.entries.reserve(count);
  for (u32 symbol = 0; symbol < count; ++symbol) alphabet.entries.push_back({symbol, symbol});
  return alphabet;
}

Alphabet Alphabet::of_classes(const std::array<u32, 256>& class_of) {
  Alphabet alphabet{.columns = std::ranges::max(class_of) + 1, .of_byte = class_of};
  for (u32 byte = 0; byte < 256; ++byte) alphabet.entries.push_back({byte, class_of[byte]});
  return alphabet;
}

void Alphabet::merge(std::span<const u32> merged, u32 count) {
  for (u32& column : of_byte) column = column == columns ? count : merged[column];
  for (Entry& entry : entries) entry.column = merged[entry.column];
  columns = count;
}

}  // namespace statelane::automata
