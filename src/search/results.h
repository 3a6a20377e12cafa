// What a search hands to its caller.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "scan/decide/excerpt.h"
#include "search/lines.h"
#include "search/text_buffer.h"
#include "statelane/match.h"

namespace statelane::search {

// This many bytes after a batch's text may be read.
inline constexpr std::size_t kPadding = 32;
inline constexpr u32 kNoGroups = ~u32{0};

struct Subject {
  std::string path;
  std::string part;  // the name of decoded content; else empty
  u64 skipped = 0;   // to be added to an offset before it is shown
};

// A combination, or an end by itself, has `start` equal to `end`.
struct Found {
  u64 start = 0;
  u64 end = 0;
  u32 rule = 0;
  u32 groups = kNoGroups;  // an index in Batch::groups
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

class Listener {
 public:
  virtual ~Listener() = default;

  // Called by several threads at once. What it appends goes to write().
  virtual void format(const Batch& batch, TextBuffer& text) const = 0;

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
