// Finds the matches of patterns in the documents of an index. They are those that a scan finds.
//
// Each shard lists the places where a string that a pattern requires occurs, and the pattern is
// tried only around those. A document is scanned instead if one of its shards has too many.
#pragma once

#include <functional>

#include "find/verifier.h"

namespace statelane::find {

class PatternListener {
 public:
  virtual ~PatternListener() = default;

  // Documents come in order. The match's offsets are those of `text`.
  virtual Next found(const PatternMatch& match, DocumentText& text) = 0;
  // Whether this document may be left out, or the rest of it.
  [[nodiscard]] virtual bool can_skip(u64 document) const = 0;
  // Called at most once, before any match: because of this rule, so many bytes will be scanned.
  virtual void must_scan(u32 rule, u64 bytes) = 0;
  // The rule reached the work limit in the document, so some of its matches may be missing.
  virtual void limited(u32 rule, u64 document) = 0;
};

// A search for patterns passes each shard once or twice, so it needs only this small cache.
inline constexpr u64 kPatternCacheBytes = u64{256} << 10;

// The rules are all patterns. `overlapping` is as in SearchOptions. Throws Error.
void find_patterns(const indexing::Shards& shards, const rules::Rulebook& rules,
                   std::optional<bool> overlapping, PatternListener& listener);

}  // namespace statelane::find
