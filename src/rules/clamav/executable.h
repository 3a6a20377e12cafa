// Where the entry point and the sections of a PE, ELF or Mach-O file lie in it.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "rules/clamav/file_type.h"

namespace statelane::rules::clamav {

struct Executable {
  struct Section {
    u64 offset = 0;
    u64 size = 0;
  };

  std::optional<u64> entry_point;
  std::vector<Section> sections;
};

// What is broken, or is no executable, has neither.
[[nodiscard]] Executable read_executable(std::string_view bytes, Target target);

}  // namespace statelane::rules::clamav
