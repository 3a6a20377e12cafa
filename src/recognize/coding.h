// The form in which engines read input: as units, each of which selects a column of the table.
//
// Where every column has a byte, text is its own units, and nothing is copied. Otherwise text and
// symbols are both translated to column numbers: of one byte if they fit, else of four.
#pragma once

#include <array>
#include <string>

#include "automata/alphabet.h"

namespace statelane::recognize {

class Coding {
 public:
  // The alphabet must outlive it. With `keeps_strays`, units are wide, and a symbol outside the
  // alphabet is a unit like any other, since it may be an error that is allowed.
  explicit Coding(const automata::Alphabet& alphabet, bool keeps_strays = false);

  [[nodiscard]] bool keeps_text() const noexcept { return keeps_text_; }
  [[nodiscard]] bool wide() const noexcept { return wide_; }
  [[nodiscard]] std::size_t unit_size() const noexcept { return wide_ ? sizeof(u32) : 1; }
  // By unit of one byte. One outside the alphabet has the column `columns`.
  [[nodiscard]] const std::array<u32, 256>& column_of() const noexcept { return column_of_; }

  template <class Unit>
  [[nodiscard]] u32 column_at(const u8* unit) const noexcept {
    return sizeof(Unit) == 1 ? column_of_[*unit] : load<Unit>(unit);
  }

  // A unit that selects the column, in the low bytes.
  [[nodiscard]] u32 unit_of(u32 column) const noexcept { return wide_ ? column : unit_of_[column]; }

  // These append units. They return false, having stopped there, at a symbol outside the alphabet.
  bool append(std::string_view text, std::string& units) const;
  bool append(std::span<const u32> symbols, std::string& units) const;

 private:
  template <class Symbols, class ColumnOf>
  bool translate(Symbols symbols, ColumnOf column_of, std::string& units) const;

  const automata::Alphabet* alphabet_;
  std::array<u32, 256> column_of_{};
  std::array<u8, 256> unit_of_{};  // by column
  bool keeps_text_ = false;
  bool keeps_strays_ = false;
  bool wide_ = false;
};

}  // namespace statelane::recognize
