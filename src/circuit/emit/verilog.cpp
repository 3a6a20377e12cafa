#include "circuit/emit/verilog.h"

#include <map>

namespace statelane::circuit {

std::string range_of(const Field& field) {
  return fmt::format("[{}:{}]", field.end() - 1, field.offset);
}

std::string hex_of(const Memory& memory, u32 address) {
  std::string digits;
  for (u32 digit = (memory.width() + 3) / 4; digit-- > 0;) {
    const Field field{4 * digit, std::min(4U, memory.width() - 4 * digit)};
    digits += "0123456789abcdef"[memory.read(address, field)];
  }
  return digits;
}

std::string image_of(const Memory& memory) {
  std::string image;
  for (u32 address = 0; address < memory.words(); ++address) {
    image.append(hex_of(memory, address)) += '\n';
  }
  return image;
}

void add_cases(const Memory& memory, std::string_view assignment, Lines& lines) {
  constexpr std::size_t kLabelsALine = 8;
  std::map<std::string, std::vector<u32>> places;  // by word
  for (u32 address = 0; address < memory.words(); ++address) {
    places[hex_of(memory, address)].push_back(address);
  }
  const auto commonest =
      std::ranges::max_element(places, {}, [](const auto& entry) { return entry.second.size(); });
  for (const auto& [word, addresses] : places) {
    if (word == commonest->first) continue;
    std::string labels;
    for (std::size_t i = 0; i < addresses.size(); ++i) {
      if (i != 0) labels += i % kLabelsALine == 0 ? ",\n      " : ", ";
      labels += fmt::format("{}'h{:x}", memory.address_bits(), addresses[i]);
    }
    lines.add("      {}: {} {}'h{};", labels, assignment, memory.width(), word);
  }
  lines.add("      default: {} {}'h{};", assignment, memory.width(), commonest->first);
}

}  // namespace statelane::circuit
