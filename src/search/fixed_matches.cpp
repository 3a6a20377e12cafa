#include "search/fixed_matches.h"

#include <numeric>

namespace statelane::search {

void FixedMatches::select(Window& window, RuleCursors& cursors) {
  for (const RuleCursor& state : cursors.all()) {
    if (state.cursor.at != scan::kNowhere) tallies_[state.rule].free_from = state.cursor.at + bias_;
  }
  for (std::vector<Hit>* hits : {&window.earlier.hits, &window.own.hits}) {
    if (window.is_repetition(window.text.end()))
      std::erase_if(*hits, [&](const Hit& hit) { return window.is_repetition(hit.start()); });
    job_.overlap == Overlap::none ? drop_overlaps<false>(*hits) : drop_overlaps<true>(*hits);
  }
  if (!window.text.ends_input) save_cursors(window, cursors);

  bias_ += window.text.end() + 1;
  // The sum of the offsets of all windows grows with the square of the input's size.
  if (bias_ > scan::kNowhere / 2) {
    for (Tally& tally : tallies_) tally.free_from = 0;
    bias_ = 0;
  }
}

// Where matches may overlap, this still drops a hit that the scans on both sides of an edge found.
template <bool kOverlapping>
void FixedMatches::drop_overlaps(std::vector<Hit>& hits) {
  Tally* const tallies = tallies_.data();
  const u64 bias = bias_;
  std::erase_if(hits, [=](const Hit& hit) {
    Tally& tally = tallies[hit.rule];
    if (hit.start() + bias < tally.free_from) return true;
    tally = {(kOverlapping ? hit.start() + 1 : hit.end) + bias, tally.count + 1};
    return false;
  });
}

// Only a match that reaches past the horizon can overlap one of the next window.
void FixedMatches::save_cursors(const Window& window, RuleCursors& cursors) const {
  const auto save = [&](const Hit& hit) {
    cursors[hit.rule].cursor.skip_to(tallies_[hit.rule].free_from - bias_);
  };
  for (const Hit& hit : window.earlier.hits) {
    if (hit.end > window.horizon) save(hit);
  }
  const Candidates& own = window.own;
  for (const Hit& hit : std::span(own.hits).subspan(own.first_hit_reaching(window.horizon))) {
    save(hit);
  }
}

// Where hits are so dense that they nest, an insertion sort would mispredict a branch for each. A
// counting sort by start has no branch, and leaves it only the ties.
void FixedMatches::list(const Window& window, std::vector<Found>& found) {
  constexpr std::size_t kDense = 4;  // bytes for each hit
  const auto for_each_hit = [&](auto visit) {
    for (const Hit& hit : window.earlier.hits) visit(hit);
    for (const Hit& hit : window.own.hits) visit(hit);
  };
  const std::size_t count = window.earlier.hits.size() + window.own.hits.size();
  if (count * kDense > window.text.bytes.size()) {
    found.resize(count);
    Found* const out = found.data();
    positions_.assign(window.text.bytes.size(), 0);
    const u64 base = window.text.offset;
    for_each_hit([&](const Hit& hit) { ++positions_[hit.start() - base]; });
    std::exclusive_scan(positions_.begin(), positions_.end(), positions_.begin(), 0U);
    for_each_hit([&](const Hit& hit) {
      out[positions_[hit.start() - base]++] = {hit.start(), hit.end, hit.rule};
    });
  } else {
    // Growing the list to its size first would write each entry twice.
    found.reserve(count);
    for_each_hit([&](const Hit& hit) { found.emplace_back() = {hit.start(), hit.end, hit.rule}; });
  }
  sort_nearly_sorted(std::span(found), ByPosition());
}

}  // namespace statelane::search
