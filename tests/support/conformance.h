// Reads the conformance data: patterns, inputs and the matches that other engines agree on.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "statelane/pattern.h"

namespace statelane::test {

struct Case {
  std::string input;
  std::vector<std::uint64_t> ends;
  std::optional<std::vector<std::uint64_t>> starts;  // one for each end
};

struct Entry {
  std::string id;
  Pattern pattern;  // with its flags and bounds
  std::vector<std::string> needs;
  std::vector<Case> cases;
};

// The files whose patterns are valid and match exactly.
inline constexpr std::array<std::string_view, 6> kConformanceFiles{
    "common", "hscollider", "rust-regex", "pcre2", "bounds", "beyond"};

// Reads `name`.jsonl in tests/conformance, and in the shared folder's conformance if that exists.
// The result is empty only for a file that is in the shared folder alone. Throws if it cannot.
[[nodiscard]] std::vector<Entry> load_conformance(std::string_view name);

// Any of i, s, m, u and p as in that data; also l literal, c crlf, f first_only and b starts.
[[nodiscard]] Flags flags_of(std::string_view letters);
[[nodiscard]] std::string letters_of(Flags flags);

}  // namespace statelane::test
