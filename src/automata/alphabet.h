// Takes an automaton's symbols to the columns of its table. Symbols that it never tells apart may
// share a column.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "support/bytes.h"

namespace statelane::automata {

// A symbol or byte outside the alphabet has the column `columns`, which no table holds.
struct Alphabet {
  struct Entry {
    u32 symbol = 0;
    u32 column = 0;
  };

  u32 columns = 1;  // never 0
  // For input that is text. A byte's column is its symbol's, unless symbols have other names.
  std::array<u32, 256> of_byte{};
  std::vector<Entry> entries;  // by ascending symbol

  // The symbols 0 to `count` - 1, each in the column of its own number.
  [[nodiscard]] static Alphabet numbered(u32 count);
  // The 256 bytes, in classes numbered from 0.
  [[nodiscard]] static Alphabet of_classes(const std::array<u32, 256>& class_of);

  [[nodiscard]] u32 of_symbol(u32 symbol) const noexcept {
    if (entries.empty()) return columns;
    // Most alphabets have no gaps.
    const u32 guess = symbol - entries.front().symbol;
    if (guess < entries.size() && entries[guess].symbol == symbol) return entries[guess].column;
    const auto found = std::ranges::lower_bound(entries, symbol, {}, &Entry::symbol);
    return found != entries.end() && found->symbol == symbol ? found->column : columns;
  }

  // Column c becomes merged[c], of `count` in all.
  void merge(std::span<const u32> merged, u32 count);
};

}  // namespace statelane::automata
