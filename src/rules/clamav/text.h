// Tools for the text of signatures. Faults carry the piece of the line where they lie.
#pragma once

#include <string>

#include "rules/words.h"

namespace statelane::rules::clamav {

using namespace words;

// What reading a signature throws.
struct Fault {
  std::string cause;
  std::string_view where;
  bool is_unsupported = false;  // the signature is well-formed, but needs `cause`
};

[[nodiscard]] inline u64 decimal(std::string_view text) {
  // Sums of two such numbers cannot overflow.
  const std::optional<u64> number = number_of<u64>(text);
  if (!number || *number >> 62 != 0) throw Fault{"a number is needed here", text};
  return *number;
}

// Removes `prefix` if `text` starts with it.
constexpr bool take(std::string_view& text, std::string_view prefix) noexcept {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

}  // namespace statelane::rules::clamav
