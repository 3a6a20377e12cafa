#include "rules/clamav/offset.h"

#include "rules/clamav/text.h"

namespace statelane::rules::clamav {

Offset Offset::parse(std::string_view text) {
  Offset offset;
  if (text == "*") return offset;
  if (text == "VI") throw Fault{"a PE file's version information", text, true};
  if (text.starts_with('$')) throw Fault{"macro signatures", text, true};
  if (const std::size_t comma = text.find(','); comma != kNowhere) {
    offset.shift = decimal(text.substr(comma + 1));
    text = text.substr(0, comma);
  }
  offset.backward = text.starts_with("EOF-") || text.starts_with("EP-");
  if (take(text, "SE")) {
    offset.base = Base::whole_section;
    offset.section = decimal(text);
    return offset;
  }
  if (take(text, "EOF-")) {
    offset.base = Base::end;
  } else if (take(text, "EP+") || take(text, "EP-")) {
    offset.base = Base::entry_point;
  } else if (take(text, "SL+")) {
    offset.base = Base::last_section;
  } else if (take(text, "S")) {
    offset.base = Base::section;
    offset.section = decimal(take_until(text, '+'));
  } else if (consists_of(text, is_digit)) {
    offset.base = Base::start;
  } else {
    throw Fault{"an offset is *, n, EOF-n, EP+n, EP-n, Sx+n, SEx or SL+n", text};
  }
  offset.distance = decimal(text);
  return offset;
}

std::optional<Range> Offset::starts(u64 size, const Executable& executable) const {
  if (base == Base::anywhere) return Range{0, size};
  std::optional<u64> origin = base == Base::end ? size : 0;
  u64 slack = shift;
  if (base == Base::entry_point) {
    origin = executable.entry_point;
  } else if (needs_executable()) {
    const u64 index = base == Base::last_section ? executable.sections.size() - 1 : section;
    if (index >= executable.sections.size()) return std::nullopt;
    origin = executable.sections[index].offset;
    if (base == Base::whole_section) slack += std::min(executable.sections[index].size, size);
  }
  if (!origin || *origin > size || (backward && distance > *origin)) return std::nullopt;
  const u64 first = backward ? *origin - distance : *origin + distance;
  if (first > size) return std::nullopt;
  return Range{first, std::min(first + slack, size)};
}

}  // namespace statelane::rules::clamav
