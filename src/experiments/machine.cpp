#include "experiments/machine.h"

#include <fmt/core.h>

#include <fstream>

namespace statelane::experiments {

ProcessorShape this_machine() {
  // No system reports its predictor, so these sizes are assumed.
  ProcessorShape machine{.name = "An unnamed processor", .predictor = {16384, 12, 4096, 3}};
  std::ifstream file("/proc/cpuinfo");
  for (std::string line; std::getline(file, line);) {
    const std::size_t colon = line.find(": ");
    if (line.starts_with("model name") && colon != std::string::npos)
      machine.name = line.substr(colon + 2);
  }
  for (int index = 0; index < 8; ++index) {
    const std::string folder = fmt::format("/sys/devices/system/cpu/cpu0/cache/index{}/", index);
    const auto number_in = [&](const char* name, u32 if_unknown) {
      u32 number = 0;
      std::ifstream(folder + name) >> number;
      return number != 0 ? number : if_unknown;
    };
    std::string type;
    std::ifstream(folder + "type") >> type;
    const u32 level = number_in("level", 0);
    if (level - 1 >= machine.data.size()) continue;
    (type == "Instruction" ? machine.code : machine.data[level - 1]) = {
        u64{number_in("size", 0)} << 10, number_in("ways_of_associativity", 8),
        number_in("coherency_line_size", 64)};
  }
  return machine;
}

// The caches' sizes are those of section 10.1 of the thesis, with its trace cache taken as a plain
// cache of 12 KiB. The papers do not give the ways, or the predictor's sizes.
ProcessorShape pentium4() {
  return {"Pentium 4", {12 << 10, 6}, {{{8 << 10, 4}, {256 << 10, 8}, {}}}, {4096, 4, 4096, 0}};
}

std::string describe(const ProcessorShape& processor) {
  std::string text = processor.name;
  int level = 0;
  for (const CacheShape& cache : processor.data) {
    ++level;
    if (cache.bytes != 0) text += fmt::format(", L{} {} KiB", level, cache.bytes >> 10);
  }
  return text;
}

}  // namespace statelane::experiments
