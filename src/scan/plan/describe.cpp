// A rule's plan in words, for `explain`.
#include <fmt/format.h>

#include "scan/plan/plan.h"

namespace statelane::scan {
namespace {

std::string spell(u8 byte) {
  if (byte < ' ' || byte > '~') return fmt::format("\\x{:02x}", byte);
  const bool special =
      std::string_view("\\^$.|?*+()[]{}-").find(static_cast<char>(byte)) != std::string_view::npos;
  return fmt::format("{}{}", special ? "\\" : "", static_cast<char>(byte));
}

std::string spell(const ByteSet& members) {
  if (members.size() == 1) return spell(members.front());
  if (members.full()) return "\\C";
  const bool negated = members.size() > 128 || members.empty();
  const ByteSet set = negated ? ~members : members;
  std::string text = negated ? "[^" : "[";
  for (unsigned first = 0; first < 256; ++first) {
    if (!set.has(first)) continue;
    unsigned last = first;
    while (last < 255 && set.has(last + 1)) ++last;
    text += spell(first);
    if (last > first) text += (last > first + 1 ? "-" : "") + spell(last);
    first = last;
  }
  return text + "]";
}

}  // namespace

std::string spell_key(const Key& key, const Columns& columns) {
  const auto string = key.string();
  const auto either_case = [](Column column) {
    return column >= kEitherCase && column < kFirstClass;
  };
  std::string text = std::any_of(string.begin(), string.end(), either_case) ? "(?i)" : "";
  for (const Column column : string) {
    text += column < kFirstClass ? spell(static_cast<u8>(column)) : spell(columns.set(column));
  }
  return text;
}

std::string Choices::method_of(Image image, u32 rule) const {
  const Rule& what = image.rules()[rule];
  if (what.is(Rule::kUnscanned)) return what.asks(Flags::combination) ? "combination" : "refused";
  if (what.is(Rule::kLiteral)) return "literal";
  constexpr std::array kNames = {"filter", "anchored", "anchored"};
  std::string method;
  for (const PlannedKey& planned : tree_of(rule).keys) {
    const char* const name = kNames[static_cast<u8>(planned.method)];
    if (method.find(name) == std::string::npos)
      method += fmt::format("{}{}", method.empty() ? "" : "+", name);
  }
  if (method.empty()) method = tree_of(rule).walked ? "automaton" : "sweep";
  return what.is(Rule::kDecided) ? method + "+pcre2" : method;
}

std::vector<std::string> Choices::strings_of(Image image, u32 rule) const {
  if (image.rules()[rule].is(Rule::kLiteral))
    return {spell_key(key_of_literal(image, rule), columns)};
  std::vector<std::string> strings;
  for (const PlannedKey& planned : tree_of(rule).keys) {
    strings.push_back((planned.method == Method::at_start ? "\\A" : "") +
                      spell_key(planned.key, columns) +
                      (planned.method == Method::at_end ? "\\Z" : ""));
  }
  return strings;
}

}  // namespace statelane::scan
