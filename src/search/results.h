// What a search hands to its caller.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "inputs/container.h"
#include "rules/program.h"
#include "scan/decide/excerpt.h"
#include "search/lines.h"
#include "search/text_buffer.h"
#include "statelane/match.h"

namespace statelane::search {

// This many bytes after a batch's text may be read.
inline constexpr std::size_t kPadding = 32;
inline constexpr u32 kNoGroups = ~u32{0};
inline constexpr u32 kFirstDistance = u32{1} << 31;

// A combination, or an end by itself, has `start` equal to `end`.
struct Found {
  u64 start = 0;
  u64 end = 0;
  u32 rule = 0;
  // An index in Batch::groups. An approximate match has none, and keeps its distance here, since a
  // larger record would slow down every search with dense matches.
  u32 groups = kNoGroups;

  [[nodiscard]] bool has_groups() const noexcept { return groups < kFirstDistance; }
  // Nothing unless the rule allows errors.
  [[nodiscard]] std::optional<u32> distance() const noexcept {
    if (has_groups() || groups == kNoGroups) return std::nullopt;
    return groups - kFirstDistance;
  }
  void set_distance(u32 errors) noexcept { groups = kFirstDistance + errors; }
};

struct Subject {
  std::string path;
  inputs::Location location;
  u64 skipped = 0;                                   // to be added to an offset before it is shown
  std::shared_ptr<const inputs::PacketMap> packets;  // if its bytes came in several

  // With the packet that the match starts in; for an end by itself, that of the byte before it.
  [[nodiscard]] inputs::Location location_of(const Found& found) const {
    inputs::Location result = location;
    if (packets)
      packets->locate(skipped + std::min(found.start, less_or_zero(found.end, 1)), result);
    return result;
  }
};

struct Group {
  scan::Span span;  // kNowhere if it took no part in the match
  std::string name;
};

// Neighbouring matches of one input, by start, then end, then rule.
struct Batch {
  const Subject& subject;
  std::span<const Found> matches;
  std::span<const std::vector<Group>> groups;
  scan::Excerpt text;  // holds the matches and their groups
  Place from;          // at or before the first match
};

// A conditional rule holds; or, with no rule, a line about a piece as a whole.
struct Finding {
  const std::string& path;
  const inputs::Location& location;  // within the input; the verdict's own is part of it
  std::optional<std::string_view> rule;
  const rules::Verdict& verdict;
};

class Listener {
 public:
  virtual ~Listener() = default;

  // Called by several threads at once. What they append goes to write().
  virtual void format(const Batch& batch, TextBuffer& text) const = 0;
  virtual void format_finding(const Finding& finding, TextBuffer& text) const = 0;

  // These are called one at a time, in the order of the inputs.
  virtual Next write(std::string_view text) = 0;
  // With Goal::inputs.
  virtual Next found(const Subject& subject) = 0;
  virtual void trouble(const std::string& message) = 0;
  virtual void warning(const std::string& message) = 0;
  // So many more bytes are done.
  virtual void advance(u64 bytes) = 0;
};

}  // namespace statelane::search
