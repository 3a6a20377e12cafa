#include "search/stitcher.h"

#include <algorithm>
#include <utility>

#include "scan/greedy/word_edges.h"

namespace statelane::search {
namespace {

template <class T>
void append(std::vector<T>& to, const std::vector<T>& from) {
  to.insert(to.end(), from.begin(), from.end());
}

// The least start of the candidates that cover `offset`, or `offset` itself.
u64 start_of_cover(const Candidates& candidates, std::size_t first_hit, u64 offset) noexcept {
  u64 start = offset;
  for (const Hit& hit : std::span(candidates.hits).subspan(first_hit)) {
    if (hit.end > offset) start = std::min(start, hit.start());
  }
  for (const Region& region : candidates.regions) {
    if (region.end >= offset) start = std::min(start, region.start);
  }
  return start;
}

// The last offset up to `offset` that no match of a forward rule can cover, if it is after `least`.
std::optional<u64> after_separator(const scan::ForwardRules& forward, const scan::Excerpt& text,
                                   u64 least, u64 offset) noexcept {
  if (forward.ids.empty()) return offset;
  if (forward.separators.empty()) return std::nullopt;
  offset = std::min(offset, less_or_zero(text.end(), scan::kForwardReach));
  for (; offset > least; --offset) {
    if (forward.separators.has(text.bytes[offset - 1 - text.offset])) return offset;
  }
  return std::nullopt;
}

template <class T, class Predicate>
void move_if(std::vector<T>& from, std::size_t first, std::vector<T>& to, Predicate moves) {
  std::copy_if(from.begin() + first, from.end(), std::back_inserter(to), moves);
  from.erase(std::remove_if(from.begin() + first, from.end(), moves), from.end());
}

}  // namespace

Stitcher::Outcome Stitcher::stitch(Chunk& chunk, ChunkScan& scanned, Collector& collector,
                                   Resolver& resolver, PendingWindow& next, ChunkResult& result) {
  if (chunk.first) begin();
  result.matched =
      result.matched || collector.continue_stream(stream_, chunk, scanned, waiting_) == Next::stop;
  if (result.matched) return Outcome::held;

  forward_limits_.write(chunk, carry_, waiting_);
  line_ += scanned.newlines;
  const std::size_t limit = job_.options.span_limit;
  const bool overfull = !chunk.last && chunk.end() - cut_.offset > limit + limit / 2;
  if (!overfull && !chunk.last && !chunk.paused && chunk.end() < release_at_) {
    hold(chunk, scanned.found);
    return Outcome::held;
  }

  Window& window = next.window;
  window.floor = overfull ? chunk.end() - limit : 0;
  window.horizon = chunk.last ? scan::kNowhere : settled(chunk, window.floor, collector);
  window.from = cut_;
  lend_text(chunk, window);
  std::swap(window.own, scanned.found);
  std::swap(window.earlier, waiting_);
  waiting_.clear();
  // Whether a word ends before a character that the chunk cuts through is not known yet.
  if (const u64 cut_at = scan::start_of_cut_character(window.text);
      job_.rules.any().whole_words && cut_at != scan::kNowhere && cut_at != 0) {
    const u64 start = std::min({window.horizon, start_of_cover(window.earlier, 0, cut_at - 1),
                                start_of_cover(window.own, 0, cut_at - 1)});
    window.horizon = std::max({start, carry_.resolved, window.floor});
  }

  // Looking for a gap would hold back matches that are certain, and a pause may last long.
  const std::optional<u64> gap = chunk.paused ? std::nullopt : find_gap(window);
  if (gap) window.horizon = *gap;
  if (!chunk.last) take_back(window);

  u64 cut = window.horizon;
  if (gap) {
    next.carry = carry_;
    carry_.resolved = cut;
    std::erase_if(carry_.cursors, [&](const RuleCursor& each) { return !each.matters_after(cut); });
  } else {
    window.circle_length = chunk.document->location.circle_length;
    cut = resolver.resolve(window, carry_, result);
    forward_limits_.update(window, carry_);
    append(waiting_.regions, carry_.regions);
    waiting_.in_order |= !carry_.regions.empty();
    carry_.regions.clear();
  }
  if (!chunk.last) keep_text(window, cut, gap || !result.matches.found.empty());
  return gap ? Outcome::pending : Outcome::resolved;
}

void Stitcher::begin() {
  stream_.reset();
  forward_limits_.reset();
  waiting_.clear();
  carry_ = {};
  cut_ = {};
  text_.clear();
  line_ = 1;
  release_at_ = 0;
}

void Stitcher::hold(const Chunk& chunk, const Candidates& found) {
  append(waiting_.hits, found.hits);
  append(waiting_.regions, found.regions);
  waiting_.in_order |= found.in_order;
  text_.insert(text_.end(), chunk.bytes().begin(), chunk.bytes().end());
}

// Joins the text that was kept to the chunk's own, in the chunk's headroom if it fits there.
void Stitcher::lend_text(Chunk& chunk, Window& window) {
  const std::size_t size = text_.size() + chunk.size;
  const u8* data = nullptr;
  if (text_.size() <= chunk.headroom) {
    data = std::copy_backward(text_.begin(), text_.end(), chunk.data());
  } else {
    text_.insert(text_.end(), chunk.data(), chunk.data() + chunk.size + Finding::kPadding);
    window.long_text = std::exchange(text_, {});
    data = window.long_text.data();
  }
  window.text = {{data, size}, chunk.end() - size, chunk.last};
}

// Keeps what the next window needs. `is_needed` tells whether this window still needs its text.
void Stitcher::keep_text(Window& window, u64 cut, bool is_needed) {
  const Bytes text = window.text.bytes;
  const u64 end = window.text.end();
  const std::size_t kept = end - cut;
  if (job_.counts_lines()) {
    cut_.line_start = line_start(window.text, cut_, cut);
    cut_.line = line_ - count_newlines(text.last(kept));
  }
  cut_.offset = cut;
  const Bytes needed = text.last(std::min(text.size(), kept + job_.look_behind));
  if (!window.long_text.empty() && !is_needed) {
    // Taking the memory back costs less than new pages would.
    text_.swap(window.long_text);
    std::memmove(text_.data(), needed.data(), needed.size());
    text_.resize(needed.size());
  } else {
    text_.reserve(2 * needed.size());
    text_.assign(needed.begin(), needed.end());
  }
  // While a long match is under way, waiting for as much text again keeps the copying linear.
  release_at_ = end + kept;
}

u64 Stitcher::settled(const Chunk& chunk, u64 floor, Collector& collector) {
  u64 horizon = std::max({collector.earliest_start(stream_, chunk.paused), carry_.resolved, floor});
  if (job_.options.all_ends && !job_.rules.any().looks_ahead && chunk.end() > kDisorder) {
    horizon = std::max(horizon, chunk.end() - kDisorder);
  }
  return horizon;
}

// Looks for a gap at the window's horizon, or not far before it.
std::optional<u64> Stitcher::find_gap(const Window& window) const {
  constexpr int kTries = 16;
  if (window.own.in_order || window.earlier.in_order || window.floor != 0 || carry_.dropped != 0 ||
      !carry_.held.found.empty()) {
    return std::nullopt;
  }
  u64 horizon = window.horizon;
  if (window.text.ends_input) return horizon;
  for (int i = 0; i < kTries && horizon >= carry_.resolved; ++i) {
    const std::optional<u64> separated =
        after_separator(job_.forward, window.text, carry_.resolved, horizon);
    if (!separated) break;
    horizon = *separated;
    const u64 start =
        std::min(start_of_cover(window.earlier, 0, horizon),
                 start_of_cover(window.own, window.own.first_hit_reaching(horizon), horizon));
    if (start == horizon) return horizon;
    horizon = start;
  }
  return std::nullopt;
}

// Keeps the candidates that start from the window's horizon on.
void Stitcher::take_back(Window& window) {
  const auto hit_waits = [&](const Hit& hit) { return hit.start() >= window.horizon; };
  const auto region_waits = [&](const Region& region) { return region.start >= window.horizon; };
  move_if(window.earlier.hits, 0, waiting_.hits, hit_waits);
  move_if(window.own.hits, window.own.first_hit_reaching(window.horizon), waiting_.hits, hit_waits);
  move_if(window.earlier.regions, 0, waiting_.regions, region_waits);
  move_if(window.own.regions, 0, waiting_.regions, region_waits);
  const bool some_wait =
      !waiting_.regions.empty() || (job_.options.all_ends && !waiting_.hits.empty());
  waiting_.in_order = some_wait && (window.earlier.in_order || window.own.in_order);
}

}  // namespace statelane::search
