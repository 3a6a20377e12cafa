// The processor that the figures belong to.
#pragma once

#include <fstream>
#include <string>

namespace statelane::bench {

[[nodiscard]] inline std::string cpu_field(const std::string& key) {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    const std::size_t colon = line.find(": ");
    if (line.starts_with(key + '\t') && colon != std::string::npos) return line.substr(colon + 2);
  }
  return "unknown";
}

// With its family and model, since a virtual machine often gives only a brand.
[[nodiscard]] inline std::string cpu_name() {
  return cpu_field("model name") + " (family " + cpu_field("cpu family") + ", model " +
         cpu_field("model") + ")";
}

}  // namespace statelane::bench
