#include <fmt/format.h>

#include <cstdlib>

#include "scan/kernels/kernels.h"
#include "statelane/error.h"
#include "statelane/version.h"

namespace statelane {
namespace scan {

ClassTest ClassTest::of(const ByteSet& set) noexcept {
  // Spreads 8 members, which differ in their low bits, over 8 rows at once.
  const auto spread = [](u64 bits) {
    return ((((bits & 0xFF) * 0x0101010101010101 & 0x8040201008040201) + 0x7F7F7F7F7F7F7F7F) >> 7) &
           0x0101010101010101;
  };
  std::array<u64, 4> rows{};
  for (unsigned group = 0; group < 32; ++group) {
    rows[group / 16 * 2 + group % 2] |= spread(set.words[group / 8] >> (group % 8 * 8))
                                        << (group / 2 % 8);
  }
  return load<ClassTest>(rows.data());
}

const Kernels& choose_kernels(std::string_view name) {
  if (const char* forced = std::getenv("STATELANE_ISA"); name.empty() && forced != nullptr) {
    name = forced;
  }
  std::string known;
  for (const Kernels* kernels : available_kernels()) {
    if (name.empty() || name == kernels->name) return *kernels;
    known += fmt::format("{}{}", known.empty() ? "" : ", ", kernels->name);
  }
  throw Error(fmt::format("STATELANE_ISA: this machine has no instruction set {:?}; it has {}",
                          name, known));
}

}  // namespace scan

std::string_view version() noexcept { return STATELANE_VERSION; }

std::string_view instruction_set() { return scan::choose_kernels().name; }

}  // namespace statelane
