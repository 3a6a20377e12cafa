// SDSL's FM-index, csa_wt with its defaults. Its headers are slow to compile, so they stay here.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

namespace statelane::bench {

struct FmIndex {
  std::function<std::uint64_t(std::string_view)> count;
  std::uint64_t bytes = 0;
};

// The text holds no NUL byte.
[[nodiscard]] FmIndex make_fm_index(const std::string& text);

}  // namespace statelane::bench
