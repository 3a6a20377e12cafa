#include "search/resolver.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "search/ordering.h"

namespace statelane::search {
namespace {

using scan::Cursor;
using scan::kNowhere;
using scan::Outcome;

bool was_followed(const Carry& carry, const Region& region) {
  const auto entry = carry.followed.find(region.rule);
  return entry != carry.followed.end() && entry->second <= region.start;
}

void add_doubt(Part& part, const Doubt& doubt) {
  if (part.doubts.empty() || part.doubts.back().rule != doubt.rule) part.doubts.push_back(doubt);
}

void move_match(Found found, Matches& from, Matches& to) {
  if (found.has_groups()) {
    to.groups.push_back(std::move(from.groups[found.groups]));
    found.groups = static_cast<u32>(to.groups.size() - 1);
  }
  to.found.push_back(found);
}

// Moves the matches that start from `cut` on, which are the last.
void hold_back(Matches& matches, u64 cut, Matches& held) {
  std::size_t kept = matches.found.size();
  while (kept > 0 && matches.found[kept - 1].start >= cut) --kept;
  for (const Found& found : std::span(matches.found).subspan(kept))
    move_match(found, matches, held);
  matches.found.resize(kept);
}

}  // namespace

Resolver::Resolver(const Job& job, scan::Matcher& matcher)
    : job_(job), matcher_(matcher), tallies_(job.rules.size()), search_index_(job.rules.size()) {}

u64 Resolver::resolve(Part& part, Carry& carry) {
  std::vector<Found>& found = part.matches.found;
  load_cursors(carry);
  if (job_.options.all_ends) {
    resolve_ends(part);
  } else {
    resolve_hits(part, part.earlier.hits);
    resolve_hits(part, part.own.hits);
    if (job_.options.goal == Goal::matches) list_hits(part);
    const std::ptrdiff_t from_hits = std::ssize(found);
    for (const Found& held : carry.held.found) move_match(held, carry.held, part.matches);
    carry.held = {};
    resolve_regions(part, carry);
    sort_nearly_sorted(std::span(found).subspan(from_hits), ByPlace());
    if (from_hits != 0 && from_hits != std::ssize(found)) {
      scratch_.resize(found.size());
      const auto middle = found.begin() + from_hits;
      std::merge(found.begin(), middle, middle, found.end(), scratch_.begin(), ByPlace());
      found.swap(scratch_);
    }
  }
  if (!part.last) store_cursors(part, carry);
  bias_ += part.end() + 1;
  // The sum of the offsets of all parts grows with the square of the input's size.
  if (bias_ > kNowhere / 2) {
    for (Tally& tally : tallies_) tally.free_from = 0;
    bias_ = 0;
  }

  u64 cut = part.horizon;
  for (const Region& region : carry.regions) cut = std::min(cut, region.start);
  hold_back(part.matches, cut, carry.held);
  carry.resolved = part.horizon;
  carry.lost = std::max(carry.lost, part.floor);
  return cut;
}

// Both halves of a join may report an end, and so may several rules of one name.
void Resolver::resolve_ends(Part& part) {
  scratch_.clear();
  for (const std::vector<Hit>* hits : {&part.earlier.hits, &part.own.hits}) {
    for (const Hit& hit : *hits) scratch_.push_back({hit.end, hit.end, job_.namesakes[hit.rule]});
  }
  sort_nearly_sorted(std::span(scratch_), ByPlace());
  const Found* previous = nullptr;
  for (const Found& end : scratch_) {
    if (previous != nullptr && previous->end == end.end && previous->rule == end.rule) continue;
    previous = &end;
    if (job_.rules.traits(end.rule).first_only &&
        std::exchange(search_of(end.rule).cursor.at, kNowhere) == kNowhere) {
      continue;
    }
    accept(part, end.rule, {end.end, end.end});
  }
}

// Leaves the hits that are matches.
void Resolver::resolve_hits(Part& part, std::vector<Hit>& hits) {
  Tally* const tallies = tallies_.data();
  const u64 bias = bias_;
  std::erase_if(hits, [=](const Hit& hit) {
    Tally& tally = tallies[hit.rule];
    if (hit.start() + bias < tally.free_from) return true;
    tally = {hit.end + bias, tally.count + 1};
    return false;
  });
  part.matched |= !hits.empty();
}

// Where hits are so dense that they nest, insertion would mispredict a branch for each. Counting
// their starts has no branch, and leaves it only the ties.
void Resolver::list_hits(Part& part) {
  constexpr std::size_t kDense = 4;  // bytes for each hit
  const auto for_each_hit = [&](auto visit) {
    for (const Hit& hit : part.earlier.hits) visit(hit);
    for (const Hit& hit : part.own.hits) visit(hit);
  };
  std::vector<Found>& found = part.matches.found;
  found.resize(part.earlier.hits.size() + part.own.hits.size());
  Found* out = found.data();
  if (found.size() * kDense > part.text.bytes.size()) {
    places_.assign(part.text.bytes.size(), 0);
    const u64 base = part.text.offset;
    for_each_hit([&](const Hit& hit) { ++places_[hit.start() - base]; });
    std::exclusive_scan(places_.begin(), places_.end(), places_.begin(), 0U);
    for_each_hit([&](const Hit& hit) {
      out[places_[hit.start() - base]++] = {hit.start(), hit.end, hit.rule};
    });
  } else {
    for_each_hit([&](const Hit& hit) { *out++ = {hit.start(), hit.end, hit.rule}; });
  }
  sort_nearly_sorted(std::span(found), ByPlace());
}

void Resolver::resolve_regions(Part& part, Carry& carry) {
  std::vector<Region>& regions = part.own.regions;
  regions.insert(regions.begin(), part.earlier.regions.begin(), part.earlier.regions.end());
  if (carry.lost != 0 || part.floor != 0) face_lost_text(part, carry);
  sort_nearly_sorted(std::span(regions),
                     [](const Region& a, const Region& b) { return a.start < b.start; });
  matcher_.begin();
  for (const Region& region : regions) resolve_region(part, carry, region);
}

// The engine reports the leftmost start for each end. Where that lies in text that was let go, a
// greedy rule has a match that is too long. But `(?s)BEGIN.*?END` reports its first BEGIN for ever,
// while its matches are short. Such rules are followed: searched through all text before it goes.
void Resolver::face_lost_text(Part& part, Carry& carry) {
  std::vector<Region>& regions = part.own.regions;
  for (Region& region : regions) {
    if (region.start >= carry.lost) continue;
    Cursor& cursor = search_of(region.rule).cursor;
    if (cursor.at != kNowhere && !was_followed(carry, region)) {
      add_doubt(part, {Doubt::Cause::span_limit, region.rule, region.start});
      cursor.skip_to(region.end);
    }
    region.start = carry.resolved;
  }
  if (part.floor == 0) return;

  for (const Region& region : regions) {
    const rules::Traits traits = job_.rules.traits(region.rule);
    if (traits.lazy || traits.inexact) carry.followed.try_emplace(region.rule, carry.resolved);
  }
  if (carry.resolved == part.horizon) return;
  for (const auto& entry : carry.followed) {
    regions.push_back({carry.resolved, part.horizon - 1, entry.first});
  }
}

void Resolver::resolve_region(Part& part, Carry& carry, const Region& region) {
  const u32 rule = region.rule;
  Search& search = search_of(rule);
  Cursor& cursor = search.cursor;
  if (job_.rules.traits(rule).combination) {
    const u64 at = std::max(region.end, part.from.offset);
    if (std::exchange(cursor.at, kNowhere) != kNowhere) accept(part, rule, {at, at});
    return;
  }

  // Where the engine has settled a start, no way of matching from it reaches the end of the text.
  scan::Excerpt text = part.text;
  text.ends_input |=
      !job_.may_outrun_text(rule) && !(part.floor != 0 && carry.followed.contains(rule));
  const u64 last_start = std::min(region.end, part.horizon - 1);
  if (!search.waits) cursor.skip_to(region.start);
  while (!search.waits && region.start < part.horizon) {
    const Outcome outcome = matcher_.next(rule, text, cursor, last_start);
    if (outcome == Outcome::match) {
      accept(part, rule, matcher_.spans(rule).front());
    } else if (outcome == Outcome::none) {
      break;
    } else if (outcome == Outcome::needs_more && cursor.at >= part.floor) {
      search.waits = true;
    } else if (outcome == Outcome::needs_more && !job_.may_outrun_text(rule)) {
      // What matches so far stands, unless the engine reports a longer match later.
      carry.followed.erase(rule);
      text.ends_input = true;
      matcher_.begin();
    } else {
      const auto cause =
          outcome == Outcome::limit ? Doubt::Cause::work_limit : Doubt::Cause::span_limit;
      add_doubt(part, {cause, rule, cursor.at});
      cursor.skip_to(std::max(cursor.at, last_start) + 1);
      break;
    }
  }
  const u64 rest = std::max({region.start, cursor.at, search.waits ? 0 : part.horizon});
  if (search.waits || rest <= region.end)
    carry.regions.push_back({rest, std::max(rest, region.end), rule});
}

void Resolver::accept(Part& part, u32 rule, scan::Span span) {
  if (span.end - span.start > job_.options.span_limit) {
    add_doubt(part, {Doubt::Cause::span_limit, rule, span.start});
  } else if (job_.options.goal != Goal::matches) {
    ++tallies_[rule].count;
    part.matched = true;
  } else {
    Found& found = part.matches.found.emplace_back(Found{span.start, span.end, rule});
    const rules::Traits traits = job_.rules.traits(rule);
    if (traits.approximate) {
      if (!job_.options.all_ends) found.set_distance(matcher_.distance(rule).value_or(0));
    } else if (job_.options.groups && !traits.combination) {
      add_groups(part, found);
    }
  }
}

void Resolver::add_groups(Part& part, Found& found) {
  found.groups = static_cast<u32>(part.matches.groups.size());
  std::vector<Group>& groups = part.matches.groups.emplace_back();
  for (const scan::Span& span : matcher_.spans(found.rule).subspan(1)) groups.push_back({span});
  for (const syntax::GroupName& name : matcher_.names(found.rule)) {
    groups[name.number - 1].name = name.name;
  }
}

void Resolver::load_cursors(const Carry& carry) {
  searches_.clear();
  for (const auto& [rule, cursor] : carry.cursors) {
    search_of(rule).cursor = cursor;
    if (cursor.at != kNowhere) tallies_[rule].free_from = cursor.at + bias_;
  }
}

void Resolver::store_cursors(const Part& part, Carry& carry) {
  const auto note = [&](const Hit& hit) {
    const u64 free_from = tallies_[hit.rule].free_from;
    if (free_from > bias_) search_of(hit.rule).cursor.skip_to(free_from - bias_);
  };
  for (const Hit& hit : part.earlier.hits) {
    if (hit.end > part.horizon) note(hit);
  }
  const std::vector<Hit>& own = part.own.hits;
  for (const Hit& hit : std::span(own).subspan(first_reaching(own, part.horizon))) note(hit);

  carry.cursors.clear();
  for (const Search& search : searches_) {
    if (search.waits || outlasts(search.cursor, part.horizon)) {
      carry.cursors.emplace_back(search.rule, search.cursor);
    }
  }
}

Resolver::Search& Resolver::search_of(u32 rule) {
  u32& index = search_index_[rule];
  if (index >= searches_.size() || searches_[index].rule != rule) {
    index = static_cast<u32>(searches_.size());
    searches_.push_back({rule});
  }
  return searches_[index];
}

}  // namespace statelane::search
