#include "cli/command.h"

#include <algorithm>
#include <array>

namespace statelane::cli {
namespace {

constexpr std::array<std::string_view, 13> kOrder{
    "scan",     "compile", "explain", "recognize", "algorithms", "tune", "experiment",
    "generate", "suggest", "repeats", "amplicon",  "index",      "find"};

std::vector<CommandEntry>& entries() {
  static std::vector<CommandEntry> registered;
  return registered;
}

}  // namespace

Registered::Registered(const CommandEntry& entry) noexcept { entries().push_back(entry); }

std::vector<CommandEntry> commands() {
  std::vector<CommandEntry> sorted = entries();
  std::ranges::sort(sorted, {}, [](const CommandEntry& entry) {
    return std::pair(std::ranges::find(kOrder, entry.name), entry.name);
  });
  return sorted;
}

}  // namespace statelane::cli
