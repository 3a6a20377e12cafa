// What the names of options say by themselves: which buffer they choose, and whose dialect it is.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "rules/snort/read/statements.h"
#include "rules/snort/rule.h"

namespace statelane::rules::snort {

struct BufferKeyword {
  Field field = Field::payload;
  bool modifies = false;  // outside Snort 3, it applies to the content before it
  std::string_view name;  // of a header field
};

[[nodiscard]] std::optional<BufferKeyword> buffer_keyword(std::string_view name);
// The keyword that a flag of `pcre` stands for; empty if there is none.
[[nodiscard]] std::string_view keyword_of_flag(char letter) noexcept;
[[nodiscard]] std::optional<Transform> transform_named(std::string_view name) noexcept;
// As `nocase` and `depth`.
[[nodiscard]] bool is_content_modifier(std::string_view name) noexcept;
// Whether it is a real option, among those that are not evaluated.
[[nodiscard]] bool is_foreign_option(std::string_view name) noexcept;

// What the spelling of one rule or of many proves.
struct Spelling {
  u32 snort3 = 0;
  u32 modifiers = 0;  // Snort 2 or Suricata
  u32 suricata = 0;

  [[nodiscard]] static Spelling of(const RuleText& rule);
  Spelling& operator+=(const Spelling& other) noexcept;
  // Of a rule. Where its own spelling leaves that open, its file's decides.
  [[nodiscard]] Dialect dialect(const Spelling& file) const noexcept;
};

}  // namespace statelane::rules::snort
