// How results are to look, and the beginning that all kinds of them share.
#pragma once

#include <string>
#include <string_view>

#include "cli/escape.h"
#include "inputs/location.h"
#include "statelane/search/finding.h"

namespace statelane::cli {

inline constexpr std::string_view kPathColour = "\x1b[35m";
inline constexpr std::string_view kLineColour = "\x1b[32m";
inline constexpr std::string_view kRuleColour = "\x1b[36m";
inline constexpr std::string_view kTextColour = "\x1b[1;31m";
inline constexpr std::string_view kNoColour = "\x1b[0m";

struct Style {
  bool lists_matches = true;  // rather than counts or paths
  bool json = false;
  bool all_ends = false;
  bool groups = false;
  bool terminal = false;
  bool colour = false;
  bool bed = false;

  [[nodiscard]] Escape escape() const noexcept {
    if (json) return Escape::json;
    return terminal ? Escape::terminal : Escape::line_breaks;
  }
};

// Escaped, and coloured if the style is.
[[nodiscard]] std::string paint(std::string_view text, std::string_view colour, const Style& style);
// `path[location]`; or a JSON object's brace and first keys.
[[nodiscard]] std::string heading(const Finding::Place& place, const Style& style);
// The same for the commands that read inputs without a Searcher.
[[nodiscard]] inline std::string heading(std::string_view path, const inputs::Location& location,
                                         const Style& style) {
  const std::string name(path);
  return heading({name, location}, style);
}

}  // namespace statelane::cli
