// Takes text to symbols. A name is its own token, but `<space>` and `<0x0A>` stand for one byte,
// since a field cannot hold a blank.
#pragma once

#include "automata/alphabet.h"
#include "recognize/symbol_table.h"
#include "statelane/recognize/automaton.h"

namespace statelane::recognize {

// It is in no alphabet.
inline constexpr u32 kNoSymbol = ~u32{0};

[[nodiscard]] std::string name_of_byte(u8 byte);
// The shortest kind of token that the name is one of.
[[nodiscard]] Tokens kind_of_name(std::string_view name);

// If there are names, each byte gets the column of the symbol that it names.
void name_bytes(const SymbolTable& names, automata::Alphabet& alphabet);

// Without names, a symbol is the value of a byte, a character's code, or a number as a word.
[[nodiscard]] std::vector<u32> symbols_of(std::string_view text, Tokens tokens,
                                          const SymbolTable& names);

}  // namespace statelane::recognize
