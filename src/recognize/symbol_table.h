// The names of an automaton's symbols.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "support/bytes.h"

namespace statelane::recognize {

class SymbolTable {
 public:
  // Reads OpenFst's text form: a name and a number on each line. Throws Error.
  [[nodiscard]] static SymbolTable parse(std::string_view text, std::string_view file);

  // A symbol may have several names, and is called by the first.
  void add(std::string_view name, u32 symbol);

  [[nodiscard]] bool empty() const noexcept { return symbols_.empty(); }
  [[nodiscard]] std::optional<u32> find(std::string_view name) const;
  // Empty if it has none.
  [[nodiscard]] std::string_view name_of(u32 symbol) const;
  [[nodiscard]] const auto& by_name() const noexcept { return symbols_; }

 private:
  std::map<std::string, u32, std::less<>> symbols_;
  std::map<u32, std::string> names_;
};

}  // namespace statelane::recognize
