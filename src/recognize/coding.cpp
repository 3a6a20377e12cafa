#include "recognize/coding.h"

#include <bitset>

namespace statelane::recognize {

Coding::Coding(const automata::Alphabet& alphabet, bool keeps_strays)
    : alphabet_(&alphabet),
      keeps_strays_(keeps_strays),
      wide_(keeps_strays || alphabet.columns > 256) {
  if (wide_) return;
  std::bitset<257> has_byte;
  for (const u32 column : alphabet.of_byte) has_byte[column] = column < alphabet.columns;
  keeps_text_ = has_byte.count() == alphabet.columns;
  for (u32 unit = 0; unit < 256; ++unit) {
    const u32 column = keeps_text_ ? alphabet.of_byte[unit] : std::min(unit, alphabet.columns);
    column_of_[unit] = column;
    if (column < alphabet.columns) unit_of_[column] = static_cast<u8>(unit);
  }
}

template <class Symbols, class ColumnOf>
bool Coding::translate(Symbols symbols, ColumnOf column_of, std::string& units) const {
  std::size_t at = units.size();
  units.resize(at + symbols.size() * unit_size());
  char* const out = units.data();
  for (const auto symbol : symbols) {
    const u32 column = column_of(symbol);
    if (column == alphabet_->columns && !keeps_strays_) {
      units.resize(at);
      return false;
    }
    if (wide_) {
      std::memcpy(out + at, &column, sizeof column);
    } else {
      out[at] = static_cast<char>(unit_of_[column]);
    }
    at += unit_size();
  }
  return true;
}

bool Coding::append(std::string_view text, std::string& units) const {
  return translate(
      bytes_of(text), [this](u8 byte) { return alphabet_->of_byte[byte]; }, units);
}

bool Coding::append(std::span<const u32> symbols, std::string& units) const {
  return translate(
      symbols, [this](u32 symbol) { return alphabet_->of_symbol(symbol); }, units);
}

}  // namespace statelane::recognize
