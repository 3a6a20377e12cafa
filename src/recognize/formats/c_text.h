// Pieces of generated C.
#pragma once

#include <string>
#include <string_view>

#include "support/bytes.h"

namespace statelane::recognize {

[[nodiscard]] bool is_c_identifier(std::string_view name);
// Throws Error unless a function may have this name in both C and C++.
void check_c_name(const std::string& name);

// Appends a space and the item, on a new line after `indent` if it would pass 100 columns.
void append_wrapped(std::string& text, std::string_view item, std::string_view indent);
// Appends a function's static array, of the narrowest type. `declarator` is like "next[12]".
void append_c_array(std::string& text, std::string_view declarator, std::span<const u32> values);

}  // namespace statelane::recognize
