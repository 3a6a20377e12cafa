// What the names of options say by themselves: which buffer they choose, and whose dialect it is.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "rules/snort/read/statements.h"
#include "rules/snort/rule.h"

namespace statelane::rules::snort {

struct BufferKeyword {
  const BufferType* type = nullptr;
  bool modifies = false;  // outside Snort 3, it applies to the content before it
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
struct DialectVotes {
  u32 snort3 = 0;
  u32 modifiers = 0;  // Snort 2 or Suricata
  u32 suricata = 0;

  [[nodiscard]] static DialectVotes of(const RuleText& rule);
  DialectVotes& operator+=(const DialectVotes& other) noexcept;
  // Of a rule. Where its own spelling leaves that open, its file's decides.
  [[nodiscard]] Dialect dialect(const DialectVotes& file) const noexcept;
};

}  // namespace statelane::rules::snort
