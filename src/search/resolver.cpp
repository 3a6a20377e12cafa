#include "search/resolver.h"

#include <algorithm>

#include "scan/greedy/word_edges.h"
#include "search/dropped_text.h"

namespace statelane::search {
namespace {

// Moves the matches that start from `cut` on, which are the last, to `held`.
void hold_back(Matches& matches, u64 cut, Matches& held) {
  std::size_t kept = matches.found.size();
  while (kept > 0 && matches.found[kept - 1].start >= cut) --kept;
  for (const Found& found : std::span(matches.found).subspan(kept)) held.take(found, matches);
  matches.found.resize(kept);
}

// One region for each forward rule: all of the window, and what the rule has left in `regions`.
std::vector<Region> take_forward_regions(const Job& job, const Window& window, const Carry& carry,
                                         std::vector<Region>& regions) {
  std::vector<Region> forward;
  for (const u32 rule : job.forward.ids) {
    u64 start = carry.resolved;
    std::erase_if(regions, [&](const Region& region) {
      if (region.rule == rule) start = std::min(start, region.start);
      return region.rule == rule;
    });
    if (start < window.horizon) {
      forward.push_back({start, std::min(window.horizon - 1, window.text.end()), rule});
    }
  }
  return forward;
}

}  // namespace

u64 Resolver::resolve(Window& window, Carry& carry, ChunkResult& result) {
  cursors_.clear();
  for (const RuleCursor& state : carry.cursors) (cursors_[state.rule] = state).waits = false;

  if (job_.rules.any().whole_words) {
    drop_parts_of_words(window.earlier.hits, window.text);
    drop_parts_of_words(window.own.hits, window.text);
  }
  job_.options.all_ends ? resolve_ends(window, result) : resolve_matches(window, carry, result);

  carry.cursors.clear();
  for (const RuleCursor& state : cursors_.all()) {
    if (state.waits || state.matters_after(window.horizon)) carry.cursors.push_back(state);
  }
  u64 cut = window.horizon;
  for (const Region& region : carry.regions) cut = std::min(cut, region.start);
  hold_back(result.matches, cut, carry.held);
  carry.resolved = window.horizon;
  carry.dropped = std::max(carry.dropped, window.floor);
  return cut;
}

// The matcher does the same for regions.
void Resolver::drop_parts_of_words(std::vector<Hit>& hits, const scan::Excerpt& text) {
  const bool has_starts = !job_.options.all_ends;
  std::erase_if(hits, [&](const Hit& hit) {
    const u32 length = has_starts ? hit.length : matcher_.fixed_length(hit.rule);
    return (scan::has_wide_letter_at(text, hit.end) ||
            (length != 0 && scan::has_wide_letter_before(text, hit.end - length))) &&
           job_.rules.traits(hit.rule).whole_words;
  });
}

// The scans on both sides of an edge may report the same end, and so may several rules of one name.
void Resolver::resolve_ends(const Window& window, ChunkResult& result) {
  scratch_.clear();
  for (const std::vector<Hit>* hits : {&window.earlier.hits, &window.own.hits}) {
    for (const Hit& hit : *hits) scratch_.push_back({hit.end, hit.end, job_.namesakes[hit.rule]});
  }
  sort_nearly_sorted(std::span(scratch_), ByPosition());
  const Found* previous = nullptr;
  for (const Found& end : scratch_) {
    if (previous != nullptr && previous->end == end.end && previous->rule == end.rule) continue;
    previous = &end;
    if (job_.rules.traits(end.rule).first_only &&
        std::exchange(cursors_[end.rule].cursor.at, scan::kNowhere) == scan::kNowhere) {
      continue;
    }
    regions_.accept(end.rule, {end.end, end.end}, result);
  }
}

void Resolver::resolve_matches(Window& window, Carry& carry, ChunkResult& result) {
  std::vector<Found>& found = result.matches.found;
  fixed_.select(window, cursors_);
  result.matched |= !window.earlier.hits.empty() || !window.own.hits.empty();
  if (job_.options.goal == Goal::matches) fixed_.list(window, found);
  const std::ptrdiff_t from_hits = std::ssize(found);

  for (const Found& held : carry.held.found) result.matches.take(held, carry.held);
  carry.held = {};
  std::vector<Region>& regions = window.own.regions;
  regions.insert(regions.begin(), window.earlier.regions.begin(), window.earlier.regions.end());
  if (carry.dropped != 0 || window.floor != 0) {
    account_for_dropped_text(job_, window, carry, cursors_, regions, result);
  }
  const RegionSearch::Context context{window, carry, cursors_, result};
  const std::vector<Region> forward = take_forward_regions(job_, window, carry, regions);
  regions_.resolve(regions, context);
  sort_nearly_sorted(std::span(found).subspan(from_hits), ByPosition());
  merge_from(from_hits, found);

  for (const Region& region : forward) {
    const std::ptrdiff_t before = std::ssize(found);
    regions_.resolve_region(region, context);
    merge_from(before, found);
  }
}

// The matches before `index` are in order, and so are those from there on.
void Resolver::merge_from(std::ptrdiff_t index, std::vector<Found>& found) {
  if (index == 0 || index == std::ssize(found)) return;
  scratch_.resize(found.size());
  const auto middle = found.begin() + index;
  std::merge(found.begin(), middle, middle, found.end(), scratch_.begin(), ByPosition());
  found.swap(scratch_);
}

}  // namespace statelane::search
