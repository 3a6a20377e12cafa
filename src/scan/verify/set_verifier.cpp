#include "scan/verify/set_verifier.h"

namespace statelane::scan {
namespace {

constexpr u64 kNoEnd = ~u64{0};

// A rule may spend this much on the set matcher before it falls back. A lazy DFA takes about one
// unit a byte, and threads several.
constexpr u64 kWorkPerByte = 6;

// Few enough intervals that their sets stay in L1.
constexpr std::size_t kMostInBatch = 128;

// Whether starts are needed, and do not follow from the ends.
bool has_own_starts(const Pass& pass, u32 rule, const RuleTree& state) {
  return pass.image.rules()[rule].is(Rule::kStarts) &&
         state.facts.min_width != state.facts.max_width;
}

}  // namespace

void SetVerifier::fit(const Plan& plan) {
  sites_ = plan.sites;
  notes_.clear();
}

// The hits are not kept, so the next write finds them again.
void SetVerifier::mark_open(const Pass& pass, u32 rule, std::size_t from) {
  out_.open.add(pass, rule, {from, pass.anchor});
  out_.open.has_all_hits = false;
}

void SetVerifier::add(u32 site, Interval offsets) {
  notes_.resize(sites_.size());
  const auto fresh = static_cast<u32>(marks_.size());
  u32& place = notes_[site].group;
  if (place >= groups_.size() || groups_[place].site != site) {
    place = static_cast<u32>(groups_.size());
    groups_.push_back({site, fresh, fresh});
  } else {
    Mark& last = marks_[groups_[place].last];
    if (last.offsets.last + 1 == offsets.first) {
      last.offsets.last = offsets.last;
      return;
    }
    last.next = groups_[place].last = fresh;
  }
  marks_.push_back({offsets, kNone});
}

void SetVerifier::gather(const Group& group) {
  batch_.clear();
  bool ordered = true;
  for (u32 i = group.first; i != kNone; i = marks_[i].next) {
    ordered = ordered && (batch_.empty() || batch_.back().last + 1 < marks_[i].offsets.first);
    batch_.push_back(marks_[i].offsets);
  }
  if (ordered) return;
  std::sort(batch_.begin(), batch_.end(),
            [](const Interval& a, const Interval& b) { return a.first < b.first; });
  std::size_t last = 0;
  for (const Interval& next : batch_) {
    if (next.first > batch_[last].last + 1) batch_[++last] = next;
    batch_[last].last = std::max(batch_[last].last, next.last);
  }
  batch_.resize(last + 1);
}

void SetVerifier::verify_all(const Pass& pass) {
  for (const Group& group : groups_) {
    if (pass.is_streamed() && sites_[group.site].has_shared_prefix) {
      out_.open.continued.push_back(sites_[group.site].rule);
      out_.open.has_all_hits = false;
    }
    gather(group);
    verify_batch(pass, group.site, {batch_.data(), batch_.data() + batch_.size()});
  }
  clear();
}

// `run` leaves the matches in spans_. Returns the first end, if only that counts.
template <class Run>
u64 SetVerifier::attempt(const Pass& pass, u32 rule, Run run) {
  Ends& ends = out_.ends;
  if (ends.has(rule, Ends::Progress::walked) || ends.is_finished(rule)) return kNoEnd;
  RuleTree& state = trees_.of(pass, rule);
  const u64 allowance = free_work_ + kWorkPerByte * ends.window_end();
  {
    const Costs::Timer timer(out_.costs, rule);
    do {
      matcher_.begin(pass, state.tree, less_or_zero(allowance, state.work));
      spans_.clear();
      run(state);
      state.work += matcher_.work();
      out_.costs.add(rule,
                     cost::kSetAttempt + cost::kSetWork * std::min(allowance, matcher_.work()));
    } while (matcher_.stack().overflowed() && matcher_.stack().grow());
  }
  if (matcher_.gave_up() || (!spans_.empty() && ends.is_crowded())) [[unlikely]] {
    // The automaton stays until the allowance has made up for the attempt, and as much again.
    out_.add_overrun(rule, 2 * std::max(allowance, state.work) / kWorkPerByte);
    return kNoEnd;
  }
  u64 first_end = kNoEnd;
  for (const Span& span : spans_) {
    ends.add(rule, span.ends, pass.base + span.start);
    first_end = std::min(first_end, span.ends.first);
  }
  return !spans_.empty() && pass.image.rules()[rule].is(Rule::kOneEnd) ? first_end : kNoEnd;
}

void SetVerifier::verify_ends(const Pass& pass, u32 rule, Offsets ends, bool certain) {
  constexpr u64 kCheapWork = 256;
  const bool one_end = pass.image.rules()[rule].is(Rule::kOneEnd);
  std::size_t size = 1;
  for (u64 first_end = kNoEnd; !ends.empty() && ends.least() < first_end;) {
    const Offsets some{ends.from, ends.from + std::min(size, ends.size())};
    if (certain && one_end) some.from->last = some.from->first;
    first_end = attempt(pass, rule, [&](RuleTree& state) {
      const Offsets starts = matcher_.starts_before(state.tree.root(), some);
      if (!starts.empty()) collect(pass, rule, state, starts, some.is_point() ? some : Offsets{});
    });
    ends.from = some.to;
    if (size > 1 || matcher_.work() > kCheapWork) size = std::min(kMostInBatch, 8 * size);
  }
}

// A single offset is the matcher's fast case. Hits go together only once they prove costly, as they
// do when each would run through the same long repeat.
void SetVerifier::verify_batch(const Pass& pass, u32 site, Offsets hits) {
  constexpr u64 kCheapWork = 48;
  std::size_t size = 1;
  for (u64 first_end = kNoEnd; !hits.empty() && hits.least() <= first_end;) {
    const Offsets some{hits.from, hits.from + std::min(size, hits.size())};
    const auto run_some = [&](RuleTree& state) { run(pass, site, state, some); };
    first_end = std::min(first_end, attempt(pass, sites_[site].rule, run_some));
    hits.from = some.to;
    if (size > 1 || matcher_.work() > kCheapWork || hits.size() > kMostInBatch * 2)
      size = std::min(kMostInBatch, 8 * size);
  }
}

// Either direction can rule a hit out, and the one that last did goes first.
void SetVerifier::run(const Pass& pass, u32 number, RuleTree& state, Offsets hits) {
  const Site& site = sites_[number];
  bool& back_first = notes_[number].back_first;
  const Step& step = state.tree.steps[site.node - state.tree.first_node];
  Offsets starts = hits;
  bool prefix_unsure = false;
  const auto go_back = [&] {
    const bool touched = matcher_.take_touched_end();
    starts = matcher_.starts_of(step, hits);
    prefix_unsure = matcher_.touched_end();
    matcher_.set_touched_end(touched);
    return !starts.empty() || prefix_unsure;
  };
  if (site.has_prefix && back_first && !go_back()) return;
  Offsets ends = matcher_.ends_from(step, hits);
  if (ends.empty() && !matcher_.touched_end()) {
    back_first = false;
    return;
  }
  if (site.has_prefix && !back_first && !go_back()) {
    back_first = true;
    return;
  }
  if (prefix_unsure) mark_open(pass, site.rule, pass.floor);
  if (starts.empty()) return;
  if (matcher_.touched_end()) mark_open(pass, site.rule, starts.least());
  if (ends.empty()) return;

  // Of several hits, some may have passed one way and others the other.
  const bool same_for_all =
      hits.is_point() || (!site.has_prefix && !has_own_starts(pass, site.rule, state));
  collect(pass, site.rule, state, starts, same_for_all ? ends : Offsets{});
}

// Lists the matches from `starts`. If every start leads to every end, those may be given.
void SetVerifier::collect(const Pass& pass, u32 rule, const RuleTree& state, Offsets starts,
                          Offsets ends) {
  if (ends.empty() && has_own_starts(pass, rule, state))
    return find_starts(state.tree.root(), starts);
  if (ends.empty()) ends = matcher_.ends_from(state.tree.root(), starts);
  if (!ends.empty() && pass.image.rules()[rule].is(Rule::kOneEnd)) {
    ends.to = ends.from + 1;
    ends.from->last = ends.from->first;
  }
  const bool by_width =
      pass.image.rules()[rule].is(Rule::kStarts) && !has_own_starts(pass, rule, state);
  for (const Interval& interval : ends) {
    matcher_.charge((interval.last - interval.first) / 2);
    if (matcher_.gave_up()) return;
    if (!by_width) {
      spans_.push_back({interval, starts.least()});
      continue;
    }
    for (u64 end = interval.first; end <= interval.last; ++end) {
      spans_.push_back({{end, end}, end - state.facts.min_width});
    }
  }
}

// Gives each end that `starts` lead to, unless it is claimed, to the first of them that does.
// `claimed` is on top of the stack, and so is the result, which has those ends too.
Offsets SetVerifier::claim(const Step& root, Offsets starts, Offsets claimed) {
  OffsetStack& stack = matcher_.stack();
  if (starts.empty() || matcher_.gave_up()) return claimed;
  const Offsets fresh = stack.without(matcher_.ends_from(root, starts), claimed);
  if (starts.is_point()) {
    for (const Interval& ends : fresh) {
      matcher_.charge((ends.last - ends.first) / 2);
      spans_.push_back({ends, starts.least()});
    }
    return stack.absorb(claimed, fresh);
  }
  stack.pop_to(claimed.to);
  if (fresh.empty()) return claimed;
  const u64 middle = starts.least() + (starts.greatest() - starts.least()) / 2;
  for (const Interval& half : {Interval{starts.least(), middle}, {middle + 1, starts.greatest()}}) {
    const Offsets some = stack.between(starts, half.first, half.last);
    claimed = stack.settle(claimed.from, claim(root, some, stack.copy(claimed)));
    matcher_.charge(claimed.size());
  }
  return claimed;
}

// Matches seldom overlap, except that the starts inside one lead to its own ends. So take the
// first start alone, and those inside its match together.
void SetVerifier::find_starts(const Step& root, Offsets starts) {
  OffsetStack& stack = matcher_.stack();
  Interval* const base = stack.top();
  for (u64 from = starts.least(); from <= starts.greatest() && !matcher_.gave_up();) {
    const u64 start = std::max(from, OffsetStack::first_reaching(starts, from)->first);
    stack.pop_to(base);
    const Offsets first = stack.single(start, start);
    const Offsets claimed = claim(root, first, stack.since(first.to));
    from = claimed.empty() ? start + 1 : std::max(start + 1, claimed.greatest());
    const Offsets inside = stack.between(starts, start + 1, from - 1);
    claim(root, inside, stack.copy(claimed));
  }
}

}  // namespace statelane::scan
