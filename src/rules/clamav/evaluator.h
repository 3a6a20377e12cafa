// Finds the signatures that hold for one form of one file.
#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "rules/clamav/catalog.h"
#include "rules/conditions/hits.h"

namespace statelane::rules::clamav {

struct Layer {
  std::string_view bytes;
  std::span<const std::string> containers;
};

// One for each thread. The catalog outlives it.
class Evaluator {
 public:
  explicit Evaluator(const Catalog& catalog);

  // The layer's bytes last until the next call.
  void scan(const Layer& layer);
  // The next signature that holds, in the order of the entries.
  [[nodiscard]] std::optional<u32> next();
  // The first match of a signature that has one part.
  [[nodiscard]] std::optional<scan::Span> span_of(u32 signature);

  [[nodiscard]] bool saw_html() const noexcept {
    return catalog_.html && hits_.has(*catalog_.html);
  }
  // Whether a pattern reached its work limit since the scan.
  [[nodiscard]] bool limited() const noexcept { return limited_ || hits_.limited(); }

 private:
  struct Matches {
    u64 count = 0;
    scan::Span last;
  };

  [[nodiscard]] bool applies(const Demands& demands) const;
  [[nodiscard]] bool holds(const Logic& logic, const Entry& entry);
  [[nodiscard]] u64 count_part(const Entry& entry, u32 part);
  [[nodiscard]] u64 count_regex(const Entry& entry, u32 part, const RegexPart& regex);
  // Up to `most` of each form. They may overlap.
  [[nodiscard]] Matches search_hex(const Entry& entry, u32 part, u32 probe, u64 most);
  [[nodiscard]] bool find(u32 probe, std::string_view text, scan::Cursor& cursor, u64 last_start);

  const Catalog& catalog_;
  Hits hits_;
  scan::Matcher matcher_;  // by probe
  Layer layer_;
  Executable executable_;
  bool limited_ = false;
  // Of the signature at hand.
  std::array<u64, kSubsignatureLimit> counts_{};
  u64 known_ = 0;
};

}  // namespace statelane::rules::clamav
