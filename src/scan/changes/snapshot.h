// A pattern set at one moment: a short list of databases, each with the ids that were removed from
// it. A search engine keeps its index the same way, and calls the parts segments.
//
// Adding ten patterns to a set of 10,000 gives a snapshot with two segments: the old one, which is
// shared and not compiled again, and one of ten. Removing a pattern only notes its id. Small
// segments are compiled together when they near the size of the one before, so the sizes fall
// geometrically and each pattern is compiled a logarithmic number of times.
//
// Invariant: all live patterns with one id lie in one segment, and so do a combination and its
// operands. So the set's matches are simply those of its segments, without the removed ids.
#pragma once

#include <chrono>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "scan/changes/id_set.h"
#include "statelane/database.h"

namespace statelane::scan {

// A database, with the look-ups that a change needs.
class Segment {
 public:
  using Pairs = std::span<const std::pair<u32, u32>>;

  // Every pattern has an id. Throws PatternError.
  Segment(const std::vector<Pattern>& patterns, bool streams);

  [[nodiscard]] const Database& database() const noexcept { return database_; }
  [[nodiscard]] std::chrono::nanoseconds compile_time() const noexcept { return compile_time_; }
  // The second of each pair is the index of a pattern with this id.
  [[nodiscard]] Pairs patterns_with(u32 id) const noexcept;
  // The second of each pair is the id of a combination that has this id as an operand.
  [[nodiscard]] Pairs combinations_of(u32 id) const noexcept;

 private:
  Segment(const std::vector<Pattern>& patterns, bool streams,
          std::chrono::steady_clock::time_point start);

  Database database_;
  std::vector<std::pair<u32, u32>> indexes_;       // sorted
  std::vector<std::pair<u32, u32>> combinations_;  // sorted
  std::chrono::nanoseconds compile_time_{};
};

struct Snapshot {
  struct Part {
    std::shared_ptr<const Segment> segment;
    std::shared_ptr<const IdSet> removed;
    std::size_t live = 0;  // the patterns that are not removed

    [[nodiscard]] bool has(u32 id) const noexcept {
      return !removed->has(id) && !segment->patterns_with(id).empty();
    }
    void append_live(std::vector<Pattern>& patterns) const;
  };

  [[nodiscard]] bool has(u32 id) const noexcept;
  [[nodiscard]] std::size_t size() const noexcept;
  // Whether it is what a fresh compile would give.
  [[nodiscard]] bool is_merged() const noexcept {
    return parts.size() == 1 && parts.front().removed->empty();
  }

  // These throw as PatternSet::change() does. Every added pattern has an id.
  [[nodiscard]] Snapshot changed(std::span<const u32> remove, std::span<const Pattern> add) const;
  [[nodiscard]] Snapshot merged() const;

  std::vector<Part> parts;      // the oldest first
  bool streams = false;         // patterns that cannot stream are refused
  const void* owner = nullptr;  // tells the snapshots of different sets apart
};

}  // namespace statelane::scan
