#include "recognize/symbol_table.h"

#include "recognize/formats/fields.h"
#include "statelane/error.h"

namespace statelane::recognize {

SymbolTable SymbolTable::parse(std::string_view text, std::string_view file) {
  SymbolTable table;
  for (FieldReader line(text, file); line.next();) {
    if (line.size() == 1) line.refuse(0, "the name {} needs a number after it");
    if (line.size() > 2) line.refuse(2, "a line is a name and a number, but {} follows them");
    const u32 symbol = line.number(1, "a symbol");
    if (table.find(line[0]).value_or(symbol) != symbol) line.refuse(0, "{} has two numbers");
    table.add(line[0], symbol);
  }
  if (table.empty()) throw Error(std::string(file) + ": it holds no symbol");
  return table;
}

void SymbolTable::add(std::string_view name, u32 symbol) {
  symbols_.emplace(name, symbol);
  names_.try_emplace(symbol, name);
}

std::optional<u32> SymbolTable::find(std::string_view name) const {
  const auto found = symbols_.find(name);
  if (found == symbols_.end()) return std::nullopt;
  return found->second;
}

std::string_view SymbolTable::name_of(u32 symbol) const {
  const auto found = names_.find(symbol);
  return found != names_.end() ? found->second : std::string_view();
}

}  // namespace statelane::recognize
