// One line of an .ndb or .ldb file. The first is read as a logical signature with one part.
#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "rules/clamav/byte_compare.h"
#include "rules/clamav/hex.h"
#include "rules/clamav/logic.h"
#include "rules/clamav/offset.h"

namespace statelane::rules::clamav {

// The functionality level of ClamAV 1.4.6, which signatures may ask for.
inline constexpr u64 kEngineLevel = 216;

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

struct ComparePart {
  u32 subject = 0;  // a HexPart
  ByteCompare compare;
};

using Subsignature = std::variant<HexPart, RegexPart, ComparePart>;

// What a file must be for the signature to apply.
struct Demands {
  Target target = Target::any;
  std::optional<Range> file_size, entry_point, sections;
  // The innermost containers, outermost first, by the names that Evidence has; "" is any.
  std::vector<std::string> containers;
  bool uncontained = false;
};

struct Signature {
  std::string name;
  Demands demands;
  Logic logic;
  std::vector<Subsignature> parts;
  bool is_extended = false;  // from an .ndb line
};

[[nodiscard]] bool is_logical(std::string_view line) noexcept;
[[nodiscard]] std::string_view name_in(std::string_view line) noexcept;
// Throws Fault.
[[nodiscard]] Signature read_signature(std::string_view line);

}  // namespace statelane::rules::clamav
