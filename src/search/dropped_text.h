// Decides what becomes of regions whose text had to be dropped to keep memory bounded.
//
// The engine reports the leftmost start for each end. If that start lies in dropped text, a greedy
// rule has a match that is over the limit, and that is reported. But `(?s)BEGIN.*?END` goes on
// reporting its very first BEGIN for ever, although its matches are short. So a lazy rule is
// *followed*: all text is searched for it before it is dropped, and the old start is then ignored.
#pragma once

#include "search/job.h"
#include "search/window.h"

namespace statelane::search {

// Moves the regions that start in dropped text to text that is at hand, and reports the limit for
// those that may have lost a match. If text is about to be dropped, adds the regions that follow
// rules through it.
void account_for_dropped_text(const Job& job, const Window& window, Carry& carry,
                              RuleCursors& cursors, std::vector<Region>& regions,
                              ChunkResult& result);

}  // namespace statelane::search
