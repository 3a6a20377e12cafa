// The repeats of one period p.
//
// A position is *good* if the repeat can go on through it. For exact repeats, its byte equals the
// one p before it. With mismatches, few enough of the last p positions fail that test. So a run of
// good positions is a maximal repeat, less its beginning. Positions are taken 64 at a time, as the
// bits of a word.
#pragma once

#include <optional>
#include <vector>

#include "statelane/repeats/repeats.h"
#include "support/bytes.h"

namespace statelane::repeats {

inline constexpr std::size_t kWordBits = 64;

// The next bytes of a sequence. Twice the period before them may be read, and holds the bytes that
// came before, or else copies of one that is not unknown. So may the rest of their last word.
struct Block {
  const u8* bytes = nullptr;
  u64 start = 0;
  u64 end = 0;  // whole words after `start`, unless it is the last
  bool last = false;
};

class Period {
 public:
  Period(u32 period, const RepeatOptions& options);

  // Adds the repeats that end in the block, if they are long enough. After a last block, the next
  // begins a sequence.
  void scan(const Block& block, std::vector<Repeat>& found);
  // No repeat that is still to come starts before it.
  [[nodiscard]] u64 earliest_start() const noexcept { return less_or_zero(run_start_, reach_); }

 private:
  [[nodiscard]] u64 differences(const u8* bytes) const noexcept;
  [[nodiscard]] u64 good_positions(const u8* bytes) noexcept;
  void end_runs(const Block& block, u64 base, u64 good, std::vector<Repeat>& found);
  void end_run(const Block& block, u64 end, std::vector<Repeat>& found);
  void vote(const Block& block, u64 end);

  u32 period_;
  u32 mismatches_;
  u32 reach_;  // how far a repeat starts before its run
  u64 shortest_run_;
  std::optional<char> unknown_;

  u64 run_start_ = 0;  // all positions since are good
  u32 failures_ = 0;   // among the last p positions
  // The unit of the open run, by Boyer and Moore's majority vote, since its bytes may be gone.
  u64 voted_ = 0;  // how many of the repeat's bytes
  std::string unit_;
  std::vector<u64> leads_;
};

}  // namespace statelane::repeats
