#include "recognize/formats/c_text.h"

#include <fmt/core.h>

#include <algorithm>

#include "statelane/error.h"
#include "support/byte_set.h"

namespace statelane::recognize {
namespace {

// The keywords of C and C++, and the names that the code itself needs.
constexpr std::string_view kReserved =
    " alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t"
    " char32_t class co_await co_return co_yield compl concept const const_cast consteval constexpr"
    " constinit continue decltype default delete do double dynamic_cast else enum explicit export"
    " extern false float for friend goto if inline int long main mutable namespace new noexcept not"
    " not_eq nullptr operator or or_eq private protected public register reinterpret_cast requires"
    " restrict return short signed size_t sizeof static static_assert static_cast struct switch"
    " template this thread_local throw true try typedef typeid typename typeof uint8_t uint16_t"
    " uint32_t union unsigned using virtual void volatile wchar_t while xor xor_eq NULL ";

std::string_view c_type_for(u32 largest) {
  return largest < 1 << 8 ? "uint8_t" : largest < 1 << 16 ? "uint16_t" : "uint32_t";
}

}  // namespace

bool is_c_identifier(std::string_view name) {
  return !name.empty() && (is_letter(name.front()) || name.front() == '_') &&
         std::ranges::all_of(bytes_of(name), [](u8 byte) { return kWordBytes.has(byte); });
}

void check_c_name(const std::string& name) {
  if (!is_c_identifier(name)) {
    throw Error(fmt::format("the name '{}' is not an identifier of C", name));
  }
  if (kReserved.find(' ' + name + ' ') != std::string_view::npos) {
    throw Error(fmt::format("the name '{}' is reserved in C or C++", name));
  }
}

void append_wrapped(std::string& text, std::string_view item, std::string_view indent) {
  if (text.size() - text.rfind('\n') + item.size() > 100) text.append("\n").append(indent);
  text.append(" ").append(item);
}

void append_c_array(std::string& text, std::string_view declarator, std::span<const u32> values) {
  text += fmt::format("  static const {} {} = {{\n   ", c_type_for(std::ranges::max(values)),
                      declarator);
  for (const u32 value : values) append_wrapped(text, std::to_string(value) + ',', "   ");
  text += "\n  };\n";
}

}  // namespace statelane::recognize
