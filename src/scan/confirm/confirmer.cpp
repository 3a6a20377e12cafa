#include "scan/confirm/confirmer.h"

namespace statelane::scan {
namespace {

constexpr u64 kNoEnd = ~u64{0};

// A rule may spend this much on confirming before it falls back. A lazy DFA takes about one
// unit a byte, and threads several.
constexpr u64 kWorkPerByte = 6;

// Few enough intervals that their sets stay in L1.
constexpr std::size_t kMostInBatch = 128;

constexpr u64 kCyclesPerWork = 8;
constexpr u64 kCyclesPerBatch = 70;

// Whether starts are needed, and do not follow from the ends.
bool has_own_starts(const Pass& pass, u32 rule, const RuleState& state) {
  return pass.image.rules()[rule].is(Rule::kStarts) &&
         state.facts.min_width != state.facts.max_width;
}

}  // namespace

void Confirmer::mark_open(const Pass& pass, u32 rule, std::size_t from) {
  if (from >= pass.anchor) return;
  u32& place = states_.of(pass, rule).now.carry;
  if (place == kNone) {
    open_.push_back({rule, from});
    place = static_cast<u32>(open_.size() - 1);
  }
  open_[place].from = std::min(open_[place].from, from);
}

bool Confirmer::stays_open(const Pass& pass, u32 rule, Interval starts, u32 wait) {
  const Program& program = states_.of(pass, rule).program;
  matcher_.begin(pass, program, free_work_ + kWorkPerByte * (pass.size() - starts.first));
  const Offsets ends = matcher_.ends_from(program.root(), {&starts, &starts + 1});
  costs_.add(rule, kCyclesPerBatch + kCyclesPerWork * matcher_.work());
  return matcher_.touched_end() || matcher_.gave_up() ||
         (!ends.empty() && ends.greatest() + wait > pass.size());
}

void Confirmer::confirm_literal(const Pass& pass, u32 rule, std::ptrdiff_t start) {
  if (start < static_cast<std::ptrdiff_t>(pass.floor)) return;
  const syntax::Node& node = pass.image.root(rule);
  if (reporter_.is_past(rule, start + node.count)) return;
  const std::size_t count = std::min<u64>(node.count, less_or_zero(pass.size(), start));
  const Bytes text = pass.image.section<u8>(Section::text).subspan(node.first, count);
  if (!same_text(pass.text() + start, text, node.mode == syntax::kCaseless)) {
    costs_.add(rule, kCyclesPerBatch);
  } else if (count == node.count) {
    reporter_.add_literal(rule, start + count);
  } else {
    mark_open(pass, rule, start);
  }
}

void Confirmer::mark(std::span<Site> sites, u32 site, u64 at) {
  const auto fresh = static_cast<u32>(marks_.size());
  u32& place = sites[site].group;
  if (place >= groups_.size() || groups_[place].site != site) {
    place = static_cast<u32>(groups_.size());
    groups_.push_back({site, fresh, fresh});
  } else {
    Mark& last = marks_[groups_[place].last];
    if (last.offsets.last + 1 == at) {
      last.offsets.last = at;
      return;
    }
    last.next = groups_[place].last = fresh;
  }
  marks_.push_back({{at, at}, kNone});
}

void Confirmer::gather(const Group& group) {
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

void Confirmer::confirm(const Pass& pass, std::span<Site> sites, std::size_t window,
                        const Hits& hits) {
  for (const FloodHit& flood : hits.floods()) confirm_flood(pass, sites, window, flood);
  marks_.clear();
  groups_.clear();
  for (const Hit& hit : hits.all()) {
    const u32 number = hit.what & Target::kNumber;
    const std::size_t at = window + static_cast<std::ptrdiff_t>(hit.shift);
    if (hit.what == number) {
      if (at - pass.floor <= pass.size() - pass.floor && !reporter_.is_muted(sites[number].rule)) {
        mark(sites, number, at);
      }
    } else if ((hit.what & Target::kWhole) != 0) {
      if (!reporter_.is_past(number, at)) reporter_.add_literal(number, at);
    } else if (!reporter_.is_muted(number)) {
      confirm_literal(pass, number, static_cast<std::ptrdiff_t>(at));
    }
  }
  for (const Group& group : groups_) {
    Interval* const only = &marks_[group.first].offsets;
    if (group.first == group.last) {
      confirm_some(pass, sites[group.site], {only, only + 1});
      continue;
    }
    gather(group);
    confirm_batch(pass, sites[group.site], {batch_.data(), batch_.data() + batch_.size()});
  }
}

// `run` leaves the matches in spans_.
template <class Run>
u64 Confirmer::attempt(const Pass& pass, u32 rule, Run run) {
  if (reporter_.is_finished(rule)) return kNoEnd;
  RuleState& state = states_.of(pass, rule);
  if (state.now.walking) return kNoEnd;
  const u64 allowance = free_work_ + kWorkPerByte * reporter_.window_end();
  {
    const Costs::Timer timer(costs_, rule);
    do {
      matcher_.begin(pass, state.program, less_or_zero(allowance, state.now.work));
      spans_.clear();
      run(state);
      state.now.work += matcher_.work();
      costs_.add(rule, kCyclesPerBatch + kCyclesPerWork * std::min(allowance, matcher_.work()));
    } while (matcher_.stack().overflowed() && matcher_.stack().grow());
  }
  if (matcher_.gave_up() || (!spans_.empty() && reporter_.is_crowded())) [[unlikely]] {
    // Not before the allowance has made up for the attempt, and as much again.
    fallback_.take_over(pass, rule, 2 * std::max(allowance, state.now.work) / kWorkPerByte);
    return kNoEnd;
  }
  u64 first_end = kNoEnd;
  for (const Span& span : spans_) {
    ends_.add(pass, rule, span.ends, pass.base + span.start);
    first_end = std::min(first_end, span.ends.first);
  }
  return !spans_.empty() && pass.image.rules()[rule].is(Rule::kOneEnd) ? first_end : kNoEnd;
}

void Confirmer::confirm_flood(const Pass& pass, std::span<Site> sites, std::size_t window,
                              FloodHit flood) {
  const u32 number = flood.hit.what & Target::kNumber;
  const std::ptrdiff_t first = static_cast<std::ptrdiff_t>(window) + flood.hit.shift;
  const std::ptrdiff_t end = first + flood.count;
  if (flood.hit.what == number) {
    Interval all{std::max<u64>(pass.floor, std::max<std::ptrdiff_t>(first, 0)),
                 std::min<u64>(pass.size(), end - 1)};
    if (end > 0 && all.first <= all.last) confirm_some(pass, sites[number], {&all, &all + 1});
    return;
  }
  const bool whole = (flood.hit.what & Target::kWhole) != 0;
  const std::ptrdiff_t to_end = whole ? 0 : pass.image.root(number).count;
  for (std::ptrdiff_t at = first; at < end && !reporter_.is_past(number, at + to_end); ++at) {
    whole ? reporter_.add_literal(number, at) : confirm_literal(pass, number, at);
  }
}

void Confirmer::confirm_ends(const Pass& pass, u32 rule, Offsets ends, bool certain) {
  constexpr u64 kCheapWork = 256;
  const bool one_end = pass.image.rules()[rule].is(Rule::kOneEnd);
  std::size_t size = 1;
  for (u64 first_end = kNoEnd; !ends.empty() && ends.least() < first_end;) {
    const Offsets some{ends.from, ends.from + std::min(size, ends.size())};
    if (certain && one_end) some.from->last = some.from->first;
    first_end = attempt(pass, rule, [&](RuleState& state) {
      const Offsets starts = matcher_.starts_before(state.program.root(), some);
      if (!starts.empty()) collect(pass, rule, state, starts, some.is_point() ? some : Offsets{});
    });
    ends.from = some.to;
    if (size > 1 || matcher_.work() > kCheapWork) size = std::min(kMostInBatch, 8 * size);
  }
}

// A single offset is the matcher's fast case. Hits go together only once they prove dear, as they
// do when each would run through the same long repeat.
void Confirmer::confirm_batch(const Pass& pass, Site& site, Offsets hits) {
  constexpr u64 kCheapWork = 48;
  std::size_t size = 1;
  for (u64 first_end = kNoEnd; !hits.empty() && hits.least() <= first_end;) {
    const Offsets some{hits.from, hits.from + std::min(size, hits.size())};
    first_end = std::min(first_end, confirm_some(pass, site, some));
    hits.from = some.to;
    if (size > 1 || matcher_.work() > kCheapWork || hits.size() > kMostInBatch * 2)
      size = std::min(kMostInBatch, 8 * size);
  }
}

u64 Confirmer::confirm_some(const Pass& pass, Site& site, Offsets hits) {
  return attempt(pass, site.rule, [&](RuleState& state) { run(pass, site, state, hits); });
}

// Either direction can rule a hit out, and the one that last did goes first.
void Confirmer::run(const Pass& pass, Site& site, RuleState& state, Offsets hits) {
  const Program& program = state.program;
  const Step& step = program.steps[site.node - program.first_node];
  Offsets starts = hits;
  bool prefix_unsure = false;
  const auto go_back = [&] {
    const bool touched = matcher_.take_touched_end();
    starts = matcher_.starts_of(step, hits);
    prefix_unsure = matcher_.touched_end();
    matcher_.set_touched_end(touched);
    return !starts.empty() || prefix_unsure;
  };
  if (site.has_prefix && site.back_first && !go_back()) return;
  Offsets ends = matcher_.ends_from(step, hits);
  if (ends.empty() && !matcher_.touched_end()) {
    site.back_first = false;
    return;
  }
  if (site.has_prefix && !site.back_first && !go_back()) {
    site.back_first = true;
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
void Confirmer::collect(const Pass& pass, u32 rule, const RuleState& state, Offsets starts,
                        Offsets ends) {
  if (ends.empty() && has_own_starts(pass, rule, state))
    return find_starts(state.program.root(), starts);
  if (ends.empty()) ends = matcher_.ends_from(state.program.root(), starts);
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
Offsets Confirmer::claim(const Step& root, Offsets starts, Offsets claimed) {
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
void Confirmer::find_starts(const Step& root, Offsets starts) {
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
