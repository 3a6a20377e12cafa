#include "support/sizes.h"

#include <fmt/core.h>

#include <array>

namespace statelane {

std::string size_text(u64 bytes) {
  constexpr std::array kUnits{"bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
  std::size_t unit = 0;
  while (unit + 1 < kUnits.size() && bytes >> (10 * (unit + 1)) != 0) ++unit;
  const u64 scale = u64{1} << (10 * unit);
  return fmt::format("{:.{}f} {}", static_cast<double>(bytes) / static_cast<double>(scale),
                     bytes % scale == 0 ? 0 : 1, kUnits[unit]);
}

}  // namespace statelane
