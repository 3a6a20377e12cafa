// Where in a file a signature may start.
#pragma once

#include <optional>
#include <string_view>

#include "rules/clamav/executable.h"

namespace statelane::rules::clamav {

// Both ends are included.
struct Range {
  [[nodiscard]] bool has(u64 number) const noexcept { return first <= number && number <= last; }

  u64 first = 0;
  u64 last = 0;
};

struct Offset {
  enum class Base : u8 { anywhere, start, end, entry_point, section, last_section, whole_section };

  // Throws Fault.
  [[nodiscard]] static Offset parse(std::string_view text);

  [[nodiscard]] bool needs_executable() const noexcept { return base >= Base::entry_point; }
  // Nothing if the file has no such place.
  [[nodiscard]] std::optional<Range> starts(u64 size, const Executable& executable) const;

  Base base = Base::anywhere;
  bool backward = false;
  u64 section = 0;
  u64 distance = 0;
  u64 shift = 0;  // how much later it may start as well
};

}  // namespace statelane::rules::clamav
