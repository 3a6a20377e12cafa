#include "search/region_search.h"

#include <algorithm>

namespace statelane::search {

using scan::Outcome;

void RegionSearch::resolve(std::vector<Region>& regions, const Context& context) {
  sort_nearly_sorted(std::span(regions),
                     [](const Region& a, const Region& b) { return a.start < b.start; });
  matcher_.begin();
  for (const Region& region : regions) resolve_region(region, context);
}

void RegionSearch::resolve_region(const Region& region, const Context& context) {
  const Window& window = context.window;
  RuleCursor& state = context.cursors[region.rule];
  if (job_.rules.traits(region.rule).combination) {
    // It is reported once, where it first holds.
    const u64 at = std::max(region.end, window.from.offset);
    if (std::exchange(state.cursor.at, scan::kNowhere) != scan::kNowhere) {
      accept(region.rule, {at, at}, context.result);
    }
    return;
  }

  if (!state.waits) state.cursor.skip_to(region.start);
  if (!state.waits && region.start < window.horizon) {
    const u64 length = overlaps_.site_length(region.rule);
    length == 0 ? find_matches(region, state, context) : find_sites(region, length, state, context);
  }
  const u64 rest = std::max({region.start, state.cursor.at, state.waits ? 0 : window.horizon});
  if (state.waits || rest <= region.end) {
    context.carry.regions.push_back({rest, std::max(rest, region.end), region.rule});
  }
}

void RegionSearch::find_matches(const Region& region, RuleCursor& state, const Context& context) {
  const auto& [window, carry, cursors, result] = context;
  const u32 rule = region.rule;
  scan::Cursor& cursor = state.cursor;
  // The engine has no match under way that starts before the horizon, so no attempt from there
  // reaches the end of the text. The matcher may then take that end for the end of the input.
  scan::Excerpt text = window.text;
  const bool is_followed = window.floor != 0 && carry.followed.contains(rule);
  const bool is_forward = job_.is_forward(rule);
  const bool may_need_more = is_forward || is_followed || job_.may_read_past_end(rule);
  text.ends_input |= !may_need_more;
  const u64 last_start = std::min(region.end, window.horizon - 1);

  // An inexact rule's regions say nothing about where its matches end.
  while (may_need_more || !overlaps_.is_exhausted(state, region)) {
    const Outcome outcome = matcher_.next(rule, text, cursor, last_start);
    if (outcome == Outcome::none) return;
    if (outcome == Outcome::match) {
      const scan::Span match = matcher_.spans(rule).front();
      if (overlaps_.admit(state, match) && !window.is_repetition(match.start))
        accept(rule, match, result);
    } else if (outcome == Outcome::needs_more && cursor.at >= window.floor) {
      state.waits = true;
      return;
    } else if (outcome == Outcome::needs_more && is_forward) {
      cut_short(state, context);
    } else if (outcome == Outcome::needs_more && !job_.may_read_past_end(rule)) {
      // The attempt's text is about to be dropped, so the rule cannot be followed any further. What
      // matches so far stands, and if the engine later reports a longer match, that is a limit.
      carry.followed.erase(rule);
      text.ends_input = true;
      matcher_.begin();
    } else {
      using Cause = LimitReached::Cause;
      result.add_limit({outcome == Outcome::limit ? Cause::work : Cause::span, rule, cursor.at});
      cursor.skip_to(std::max(cursor.at, last_start) + 1);
      return;
    }
  }
}

// Decides a forward rule's starts before the floor by the text at hand; see forward_limits.h.
void RegionSearch::cut_short(RuleCursor& state, const Context& context) {
  scan::Excerpt text = context.window.text;
  text.ends_input = true;
  context.carry.cut_short.insert(state.rule);
  matcher_.begin();
  const u64 floor = context.window.floor;
  // The matcher may skip past the floor, but those starts have to wait for the text that follows.
  scan::Cursor ahead = state.cursor;
  Outcome outcome{};
  while ((outcome = matcher_.next(state.rule, text, ahead, floor - 1)) == Outcome::match) {
    accept(state.rule, matcher_.spans(state.rule).front(), context.result);
    state.cursor = ahead;
  }
  if (outcome != Outcome::none) {
    context.result.add_limit({LimitReached::Cause::work, state.rule, ahead.at});
  }
  state.cursor.skip_to(floor);
  matcher_.begin();
}

// The matcher reports only the best of overlapping matches, so it is shown one site at a time.
void RegionSearch::find_sites(const Region& region, u64 length, RuleCursor& state,
                              const Context& context) {
  const scan::Excerpt& text = context.window.text;
  u64& at = state.cursor.at;
  for (; at < context.window.horizon && at + length <= region.end; ++at) {
    const scan::Excerpt site{text.bytes.subspan(at - text.offset, length), at};
    scan::Cursor cursor{at};
    if (!context.window.is_repetition(at) &&
        matcher_.next(region.rule, site, cursor, at) == Outcome::match) {
      accept(region.rule, {at, at + length}, context.result);
    }
  }
}

void RegionSearch::accept(u32 rule, scan::Span span, ChunkResult& result) {
  if (span.end - span.start > job_.options.span_limit) {
    result.add_limit({LimitReached::Cause::span, rule, span.start});
  } else if (job_.options.goal != Goal::matches) {
    ++counts_[rule];
    result.matched = true;
  } else {
    Found& found = result.matches.found.emplace_back(Found{span.start, span.end, rule});
    if (job_.options.all_ends) return;
    const rules::Traits traits = job_.rules.traits(rule);
    if (traits.approximate) {
      found.set_distance(matcher_.distance(rule).value_or(0));
    } else if (job_.options.groups && !traits.combination) {
      add_groups(found, result.matches);
    }
  }
}

void RegionSearch::add_groups(Found& found, Matches& matches) {
  found.groups = static_cast<u32>(matches.groups.size());
  std::vector<FoundGroup>& groups = matches.groups.emplace_back();
  for (const scan::Span& span : matcher_.spans(found.rule).subspan(1)) groups.push_back({span});
  for (const syntax::GroupName& name : matcher_.names(found.rule)) {
    groups[name.number - 1].name = name.name;
  }
}

}  // namespace statelane::search
