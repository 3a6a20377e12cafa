// Turns the filters' hits into match ends. All of a site's hits in a window go through the rule
// together, so that they share the work of any long repeat.
#pragma once

#include <vector>

#include "scan/confirm/set_matcher.h"
#include "scan/fallback/fallback.h"
#include "scan/filter/filters.h"

namespace statelane::scan {

class Confirmer {
 public:
  // A rule with a match that is still open at the end of a stream's text.
  struct Open {
    u32 rule;
    std::size_t from;  // no such match starts earlier
  };

  Confirmer(const Kernels& kernels, const Tuning& tuning, RuleStates& states, Reporter& reporter,
            Ends& ends, Fallback& fallback, Costs& costs)
      : kernels_(kernels),
        free_work_(tuning.confirm == Tuning::Confirm::offset_sets ? u64{1} << 24 : 4096),
        matcher_(kernels),
        states_(states),
        reporter_(reporter),
        ends_(ends),
        fallback_(fallback),
        costs_(costs) {}

  void begin() noexcept { open_.clear(); }
  // The hits are of the window that starts at `window`.
  void confirm(const Pass& pass, std::span<Site> sites, std::size_t window, const Hits& hits);
  // Finds the matches that end at these offsets, and their starts. Unless `certain`, some may not.
  void confirm_ends(const Pass& pass, u32 rule, Offsets ends, bool certain);

  // Whether a match that starts at one of the offsets may still be open at the end of the text, or
  // ends in its last `wait` bytes.
  [[nodiscard]] bool stays_open(const Pass& pass, u32 rule, Interval starts, u32 wait = 0);
  void mark_open(const Pass& pass, u32 rule, std::size_t from);
  [[nodiscard]] std::span<const Open> open() const noexcept { return open_; }

  [[nodiscard]] std::size_t memory() const noexcept {
    return matcher_.stack().memory() + memory_of(marks_, groups_, batch_, spans_, open_);
  }

 private:
  // A site's hits in this window, as a list of intervals.
  struct Mark {
    Interval offsets;
    u32 next;
  };
  struct Group {
    u32 site;
    u32 first;
    u32 last;
  };
  struct Span {
    Interval ends;
    u64 start;
  };

  void confirm_literal(const Pass& pass, u32 rule, std::ptrdiff_t start);
  void confirm_flood(const Pass& pass, std::span<Site> sites, std::size_t window, FloodHit flood);
  void mark(std::span<Site> sites, u32 site, u64 at);
  void gather(const Group& group);
  void confirm_batch(const Pass& pass, Site& site, Offsets hits);
  // Returns the first end, if only that counts.
  u64 confirm_some(const Pass& pass, Site& site, Offsets hits);
  void run(const Pass& pass, Site& site, RuleState& state, Offsets hits);
  template <class Run>
  u64 attempt(const Pass& pass, u32 rule, Run run);
  void collect(const Pass& pass, u32 rule, const RuleState& state, Offsets starts, Offsets ends);
  void find_starts(const Step& root, Offsets starts);
  Offsets claim(const Step& root, Offsets starts, Offsets claimed);

  const Kernels& kernels_;
  u64 free_work_;  // what a rule may spend in a pass, besides its share for each byte
  SetMatcher matcher_;
  RuleStates& states_;
  Reporter& reporter_;
  Ends& ends_;
  Fallback& fallback_;
  Costs& costs_;
  std::vector<Mark> marks_;
  std::vector<Group> groups_;
  std::vector<Interval> batch_;
  std::vector<Span> spans_;
  std::vector<Open> open_;
};

}  // namespace statelane::scan
