#include "search/stitcher.h"

#include <algorithm>
#include <utility>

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

template <class T, class Predicate>
void move_if(std::vector<T>& from, std::size_t first, std::vector<T>& to, Predicate moves) {
  std::copy_if(from.begin() + first, from.end(), std::back_inserter(to), moves);
  from.erase(std::remove_if(from.begin() + first, from.end(), moves), from.end());
}

}  // namespace

void Stitcher::stitch(Part& part, Collector& collector, Resolver& resolver) {
  if (part.first) begin();
  part.matched = part.matched || collector.continue_stream(*stream_, part, waiting_) == Next::stop;
  if (part.matched) return;

  line_ += part.newlines;
  const std::size_t limit = job_.options.span_limit;
  const bool overfull = !part.last && part.end() - cut_.offset > limit + limit / 2;
  part.floor = overfull ? part.end() - limit : 0;
  if (overfull || part.last || part.idle || part.end() >= release_at_) {
    part.horizon = part.last ? scan::kNowhere : settled(part, collector);
    release(part, resolver);
  } else {
    hold(part);
  }
}

void Stitcher::begin() {
  if (!stream_) stream_ = std::make_unique<Stream>(job_.rules.database());
  stream_->reset();
  waiting_.clear();
  carry_ = {};
  cut_ = {};
  text_.clear();
  line_ = 1;
  release_at_ = 0;
}

void Stitcher::hold(const Part& part) {
  append(waiting_.hits, part.own.hits);
  append(waiting_.regions, part.own.regions);
  waiting_.in_order |= part.own.in_order;
  text_.insert(text_.end(), part.bytes().begin(), part.bytes().end());
}

void Stitcher::release(Part& part, Resolver& resolver) {
  lend_text(part);
  part.from = cut_;
  std::swap(part.earlier, waiting_);
  waiting_.clear();

  const std::optional<u64> gap = gap_before(part, part.horizon);
  if (gap) part.horizon = *gap;
  if (!part.last) take_back(part);

  u64 cut = part.horizon;
  if (gap) {
    part.carry = carry_;
    part.state = Part::State::to_resolve;
    carry_.resolved = cut;
    std::erase_if(carry_.cursors, [&](const auto& entry) { return !outlasts(entry.second, cut); });
  } else {
    cut = resolver.resolve(part, carry_);
    part.state = Part::State::resolved;
    append(waiting_.regions, carry_.regions);
    waiting_.in_order |= !carry_.regions.empty();
    carry_.regions.clear();
  }
  if (!part.last) keep_text(part, cut);
}

void Stitcher::lend_text(Part& part) {
  const std::size_t size = text_.size() + part.size;
  const u8* data = nullptr;
  if (text_.size() <= part.headroom) {
    data = std::copy_backward(text_.begin(), text_.end(), part.data());
  } else {
    text_.insert(text_.end(), part.data(), part.data() + part.size + kPadding);
    part.long_text = std::exchange(text_, {});
    data = part.long_text.data();
  }
  part.text = {{data, size}, part.end() - size, part.last};
}

void Stitcher::keep_text(Part& part, u64 cut) {
  const Bytes text = part.text.bytes;
  const std::size_t kept = part.end() - cut;
  if (job_.counts_lines()) {
    cut_.line_start = line_start(part.text, cut_, cut);
    cut_.line = line_ - count_newlines(text.last(kept));
  }
  cut_.offset = cut;
  const Bytes needed = text.last(std::min(text.size(), kept + job_.look_behind));
  if (!part.long_text.empty() && part.state == Part::State::resolved &&
      part.matches.found.empty()) {
    // The part has no more use for the memory, and new pages cost more than the copy.
    text_.swap(part.long_text);
    std::memmove(text_.data(), needed.data(), needed.size());
    text_.resize(needed.size());
  } else {
    text_.reserve(2 * needed.size());
    text_.assign(needed.begin(), needed.end());
  }
  // While a long match is under way, waiting for as much again keeps the copying linear.
  release_at_ = part.end() + kept;
}

u64 Stitcher::settled(const Part& part, Collector& collector) {
  u64 horizon =
      std::max({collector.earliest_start(*stream_, part.idle), carry_.resolved, part.floor});
  if (job_.options.all_ends && !job_.rules.any().looks_ahead && part.end() > kDisorder) {
    horizon = std::max(horizon, part.end() - kDisorder);
  }
  return horizon;
}

// An offset, not far before `horizon`, up to which the part can be resolved on its own.
std::optional<u64> Stitcher::gap_before(const Part& part, u64 horizon) const {
  constexpr int kTries = 16;
  if (part.own.in_order || part.earlier.in_order || part.idle || part.floor != 0 ||
      carry_.lost != 0 || !carry_.held.found.empty()) {
    return std::nullopt;
  }
  if (part.last) return horizon;
  for (int i = 0; i < kTries && horizon >= carry_.resolved; ++i) {
    const u64 start =
        std::min(start_of_cover(part.earlier, 0, horizon),
                 start_of_cover(part.own, first_reaching(part.own.hits, horizon), horizon));
    if (start == horizon) return horizon;
    horizon = start;
  }
  return std::nullopt;
}

// Keeps the candidates that start from the part's horizon on.
void Stitcher::take_back(Part& part) {
  const auto hit_waits = [&](const Hit& hit) { return hit.start() >= part.horizon; };
  const auto region_waits = [&](const Region& region) { return region.start >= part.horizon; };
  move_if(part.earlier.hits, 0, waiting_.hits, hit_waits);
  move_if(part.own.hits, first_reaching(part.own.hits, part.horizon), waiting_.hits, hit_waits);
  move_if(part.earlier.regions, 0, waiting_.regions, region_waits);
  move_if(part.own.regions, 0, waiting_.regions, region_waits);
  const bool some_wait =
      !waiting_.regions.empty() || (job_.options.all_ends && !waiting_.hits.empty());
  waiting_.in_order = some_wait && (part.earlier.in_order || part.own.in_order);
}

}  // namespace statelane::search
