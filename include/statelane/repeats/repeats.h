// Finds maximal tandem repeats in a sequence that comes in pieces.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "statelane/export.h"

namespace statelane {

struct Repeat {
  std::uint64_t start = 0;  // from 0
  std::uint64_t end = 0;    // exclusive
  // As long as the period. Each byte is the one that most copies have there, if over half agree.
  std::string unit;

  [[nodiscard]] std::size_t period() const noexcept { return unit.size(); }
  [[nodiscard]] double copies() const noexcept {
    return static_cast<double>(end - start) / static_cast<double>(unit.size());
  }
  friend bool operator==(const Repeat&, const Repeat&) = default;
};

struct RepeatOptions {
  unsigned min_period = 1;
  unsigned max_period = 6;
  unsigned min_length = 12;
  unsigned min_copies = 2;
  unsigned mismatches = 0;  // between neighbouring copies; a period p allows at most p - 1
  std::optional<char> unknown = 'N';  // it equals nothing, not even itself
  // Copies may differ by substitutions, insertions and deletions, and `mismatches` must be 0.
  bool indels = false;
  unsigned min_score = 50;  // with `indels`
};

// A repeat of period p is a stretch in which any p bytes differ from the next p in no more places
// than allowed, and which cannot be extended. One that lies within a repeat whose period divides
// its own is left out. Bytes are compared as they are, so case counts.
//
// With `indels`, a repeat is a stretch that aligns with copies of its unit at `min_score` or more,
// where a match scores 2 and an error -7. Of repeats that overlap by half, the best is given. The
// search is heuristic, and holds the sequence in memory until finish().
class STATELANE_API RepeatFinder {
 public:
  static constexpr unsigned kLongestPeriod = 2000;

  // `found` gets the repeats by start, and then by period. Throws Error for options that contradict
  // each other, or under which everything is a repeat.
  RepeatFinder(const RepeatOptions& options, std::function<void(const Repeat&)> found);
  RepeatFinder(RepeatFinder&& other) noexcept;
  RepeatFinder& operator=(RepeatFinder&& other) noexcept;
  ~RepeatFinder();

  void write(std::string_view bytes);
  // Ends the sequence. The next write() begins another.
  void finish();

 private:
  class Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace statelane
