#include "search/dropped_text.h"

namespace statelane::search {
namespace {

bool was_followed(const Carry& carry, const Region& region) {
  const auto entry = carry.followed.find(region.rule);
  return entry != carry.followed.end() && entry->second <= region.start;
}

}  // namespace

void account_for_dropped_text(const Job& job, const Window& window, Carry& carry,
                              RuleCursors& cursors, std::vector<Region>& regions,
                              ChunkResult& result) {
  for (Region& region : regions) {
    if (region.start >= carry.dropped) continue;
    scan::Cursor& cursor = cursors[region.rule].cursor;
    if (cursor.at != scan::kNowhere && !was_followed(carry, region)) {
      result.add_limit({LimitReached::Cause::span, region.rule, region.start});
      cursor.skip_to(region.end);
    }
    region.start = carry.resolved;
  }
  if (window.floor == 0) return;

  // The engine runs a wider pattern for an inexact rule, so its starts may be too early as well.
  for (const Region& region : regions) {
    const rules::Traits traits = job.rules.traits(region.rule);
    if (job.is_forward(region.rule)) continue;
    if (traits.lazy || traits.inexact) carry.followed.try_emplace(region.rule, carry.resolved);
  }
  if (carry.resolved == window.horizon) return;
  for (const auto& entry : carry.followed) {
    regions.push_back({carry.resolved, window.horizon - 1, entry.first});
  }
}

}  // namespace statelane::search
