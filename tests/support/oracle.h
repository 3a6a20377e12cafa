// The real PCRE2, as an oracle.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string_view>

#include "statelane/pattern.h"

namespace statelane::test {

[[nodiscard]] bool pcre2_accepts(const Pattern& pattern);

// From each end of a match to its leftmost start. Nothing if PCRE2 refuses the pattern or the
// input, or gives up.
[[nodiscard]] std::optional<std::map<std::uint64_t, std::uint64_t>> pcre2_starts(
    const Pattern& pattern, std::string_view input);

// The end of the \X that starts at `at`.
[[nodiscard]] std::optional<std::size_t> grapheme_end(std::string_view input, std::size_t at,
                                                      bool utf8);

}  // namespace statelane::test
