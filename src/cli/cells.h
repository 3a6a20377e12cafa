// Takes apart a line of a table that was typed, or saved from a spreadsheet.
#pragma once

#include <string_view>
#include <vector>

#include "support/ascii.h"

namespace statelane::cli {

// The cell without the white space and the quotation marks around it.
[[nodiscard]] inline std::string_view bare_cell(std::string_view cell) noexcept {
  constexpr std::string_view kNoBreakSpace = "\u00A0";
  for (std::size_t size = 0; size != cell.size();) {
    size = cell.size();
    cell = trimmed(cell);
    if (cell.starts_with(kNoBreakSpace)) cell.remove_prefix(kNoBreakSpace.size());
    if (cell.ends_with(kNoBreakSpace)) cell.remove_suffix(kNoBreakSpace.size());
  }
  const bool quoted = cell.size() >= 2 && cell.starts_with('"') && cell.ends_with('"');
  return quoted ? cell.substr(1, cell.size() - 2) : cell;
}

// The bare cells that are not empty. A separator within quotation marks belongs to its cell.
[[nodiscard]] inline std::vector<std::string_view> cells_of(std::string_view line, char separator) {
  std::vector<std::string_view> cells;
  while (!line.empty()) {
    const std::size_t closing = line.starts_with('"') ? line.find('"', 1) : kNowhere;
    const std::size_t end =
        std::min(line.find(separator, closing == kNowhere ? 0 : closing), line.size());
    if (const std::string_view cell = bare_cell(line.substr(0, end)); !cell.empty())
      cells.push_back(cell);
    line.remove_prefix(std::min(end + 1, line.size()));
  }
  return cells;
}

}  // namespace statelane::cli
