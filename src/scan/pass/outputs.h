// The values that the stages hand forward. No stage calls another: each appends to these lists, and
// the pipeline gives them to the stage that comes next.
#pragma once

#include <unordered_map>
#include <vector>

#include "scan/pass/costs.h"
#include "scan/pass/ends.h"

namespace statelane::scan {

// A rule that has used up its budget. An automaton finds its matches from the current window on,
// until it is idle at the end of a window past `until`.
struct Overrun {
  u32 rule;
  std::size_t until;
};

// A partial match at a pass's floor or anchor.
struct Carried {
  u32 rule;
  u32 state;  // in the rule's NFA
  u64 start;  // in the input; 0 unless the rule needs starts

  friend auto operator<=>(const Carried&, const Carried&) = default;
};

// A hit whose match was undecided at the end of a stream's text. The next write verifies it again,
// and so need not filter the history a second time.
struct OpenHit {
  u32 what;  // as in Target
  u64 at;

  friend auto operator<=>(const OpenHit&, const OpenHit&) = default;
};

// What a pass over a stream leaves undecided.
struct OpenMatches {
  // A match of the rule that starts at one of these offsets may still be under way.
  struct Starts {
    u32 rule;
    Interval starts;
  };

  std::vector<Starts> before_anchor;
  std::vector<OpenHit> hits;
  // For each Prefix whose keys were hit, the last such hit.
  std::vector<OpenHit> prefix_hits;
  std::vector<u32> prefix_places;  // by prefix, its place in that list if the entry is its own
  // Rules with a shared prefix whose own part may match. The prefix may have begun in an earlier
  // write, which only its carried states can tell.
  std::vector<u32> continued;
  // False if `hits` lacks some, so that the next write must filter its history again.
  bool has_all_hits = true;

  void add(const Pass& pass, u32 rule, Interval starts) {
    if (starts.first < pass.anchor) before_anchor.push_back({rule, starts});
  }
  void add_prefix_hit(u32 prefix, u64 at) {
    if (prefix >= prefix_places.size()) [[unlikely]]
      prefix_places.resize(prefix + 1);
    u32& place = prefix_places[prefix];
    if (place >= prefix_hits.size() || prefix_hits[place].what != prefix) {
      place = static_cast<u32>(prefix_hits.size());
      prefix_hits.push_back({prefix, at});
    }
    prefix_hits[place].at = std::max(prefix_hits[place].at, at);
  }
  void clear() noexcept {
    before_anchor.clear();
    hits.clear();
    prefix_hits.clear();
    continued.clear();
    has_all_hits = true;
  }
};

struct Outputs {
  explicit Outputs(Image image) : ends(image), costs(image.size()) {}

  Ends ends;
  std::vector<Overrun> overruns;
  OpenMatches open;
  std::vector<Carried> carried;  // at the anchor, in no order and with repeats
  // By rule, where its last walk of this pass ended with no match under way.
  std::unordered_map<u32, std::size_t> idle_at;
  Costs costs;

  void begin(const Pass& pass, std::size_t from) noexcept {
    ends.begin(pass, from);
    overruns.clear();
    if (!idle_at.empty()) [[unlikely]]
      idle_at.clear();
  }
  [[nodiscard]] std::size_t last_idle_offset(u32 rule) const {
    const auto found = idle_at.find(rule);
    return found == idle_at.end() ? 0 : found->second;
  }
  void add_overrun(u32 rule, std::size_t until) {
    overruns.push_back({rule, until});
    ends.advance(rule, Ends::Progress::walked);
  }
  [[nodiscard]] std::size_t memory() const noexcept {
    return ends.memory() + costs.memory() +
           memory_of(overruns, open.before_anchor, open.hits, open.prefix_hits, open.prefix_places,
                     open.continued, carried);
  }
};

}  // namespace statelane::scan
