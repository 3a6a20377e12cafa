// One line of an .ndb or .ldb file. A line of the first kind is read as a logical signature with
// one part.
#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "rules/clamav/file_type.h"
#include "rules/clamav/hex.h"
#include "rules/clamav/logic.h"

namespace statelane::rules::clamav {

// The functionality level of ClamAV 1.4.6, which signatures may ask for.
inline constexpr u64 kEngineLevel = 216;

// Both ends are included.
struct Range {
  u64 first = 0;
  u64 last = 0;
};

// Where in a file a sub-signature may start.
struct Offset {
  enum class Base : u8 { anywhere, start, end, entry_point, section, last_section, whole_section };

  // Throws Fault.
  [[nodiscard]] static Offset parse(std::string_view text);

  [[nodiscard]] bool needs_executable() const noexcept { return base >= Base::entry_point; }

  Base base = Base::anywhere;
  bool backward = false;
  u64 section = 0;
  u64 distance = 0;
  u64 shift = 0;  // how much later it may start as well
};

struct HexPart {
  Offset offset;
  std::vector<HexPattern> forms;
};

struct RegexPart {
  Offset offset;
  Logic trigger;
  Pattern pattern;
  bool global = false;
  bool anchored = false;
  bool rolling = false;
  bool encompass = false;
};

// It reads a number near the match of another, as "0(>>4#ib2#>10,<20)".
struct ComparePart {
  u32 subject = 0;  // a HexPart
  i64 distance = 0;
  std::optional<NumberFormat> format;  // none if no number can have its size
  std::vector<std::pair<Op, i64>> comparisons;
};

using Subsignature = std::variant<HexPart, RegexPart, ComparePart>;

// What a file must be for the signature to apply.
struct Requirements {
  Target target = Target::any;
  std::optional<Range> file_size, entry_point, sections;
  // The innermost containers, outermost first, by the names that Evidence has; "" is any.
  std::vector<std::string> containers;
  bool uncontained = false;
};

struct Signature {
  std::string name;
  Requirements requirements;
  Logic logic;
  std::vector<Subsignature> parts;
  bool is_extended = false;  // from an .ndb line
};

[[nodiscard]] bool is_logical(std::string_view line) noexcept;
[[nodiscard]] std::string_view name_in(std::string_view line) noexcept;
// Throws Fault.
[[nodiscard]] Signature read_signature(std::string_view line);

}  // namespace statelane::rules::clamav
