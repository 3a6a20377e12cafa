#include "syntax/unicode/properties.h"

#include <algorithm>
#include <string>

namespace statelane::syntax::unicode {

std::span<const CodeRange> property(std::string_view name) {
  const auto found = std::partition_point(kProperties.begin(), kProperties.end(),
                                          [&](const Property& p) { return p.name < name; });
  if (found == kProperties.end() || found->name != name) return {};
  return kRanges.subspan(found->first, found->count);
}

std::span<const CodeRange> written_property(std::string_view written) {
  constexpr std::string_view kIgnored = " \t\n\v\f\r-_";
  std::string name;
  for (const char c : written) {
    if (kIgnored.find(c) == std::string_view::npos) name += static_cast<char>(to_lower(c));
  }
  const std::size_t colon = name.find_first_of(":=");
  if (colon == std::string::npos) return property(name);
  const std::string family = name.substr(0, colon);
  const std::string value = name.substr(colon + 1);
  if (family == "sc" || family == "script") return property("sc:" + value);
  if (family == "scx" || family == "scriptextensions") return property("scx:" + value);
  if (family == "bc" || family == "bidiclass") return property("bc:" + value);
  return {};
}

u32 next_case(u32 code) {
  const auto links = case_links({code, code});
  return links.empty() ? code : links.front().next;
}

std::span<const CaseLink> case_links(CodeRange range) {
  auto first = std::partition_point(kCaseLinks.begin(), kCaseLinks.end(),
                                    [&](const CaseLink& link) { return link.code < range.first; });
  auto last = first;
  while (last != kCaseLinks.end() && last->code <= range.last) ++last;
  return {first, last};
}

}  // namespace statelane::syntax::unicode
