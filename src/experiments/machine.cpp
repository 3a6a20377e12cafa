#include "experiments/machine.h"

#include <fmt/core.h>

#include <fstream>

namespace statelane::experiments {

std::array<u64, 3> cache_sizes() {
  std::array<u64, 3> sizes{};
  for (int index = 0; index < 8; ++index) {
    const std::string folder = fmt::format("/sys/devices/system/cpu/cpu0/cache/index{}/", index);
    std::string type;
    std::size_t level = 0;
    u64 kibibytes = 0;
    std::ifstream(folder + "type") >> type;
    std::ifstream(folder + "level") >> level;
    std::ifstream(folder + "size") >> kibibytes;
    if (type != "Instruction" && level - 1 < sizes.size()) sizes[level - 1] = kibibytes << 10;
  }
  return sizes;
}

std::string describe_machine() {
  std::string text = "An unnamed processor";
  std::ifstream file("/proc/cpuinfo");
  for (std::string line; std::getline(file, line);) {
    const std::size_t colon = line.find(": ");
    if (line.starts_with("model name") && colon != std::string::npos) text = line.substr(colon + 2);
  }
  int level = 0;
  for (const u64 size : cache_sizes()) {
    ++level;
    if (size != 0) text += fmt::format(", L{} {} KiB", level, size >> 10);
  }
  return text + '.';
}

}  // namespace statelane::experiments
