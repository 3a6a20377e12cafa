#include "scan/greedy/region_scan.h"

#include <algorithm>

#include "scan/access.h"
#include "scan/greedy/matcher.h"
#include "support/heartbeat.h"

namespace statelane::scan::greedy {
namespace {

constexpr std::size_t kSmallestPiece = 1 << 10;
constexpr std::size_t kLargestPiece = 128 << 10;

}  // namespace

RegionScan::RegionScan(const Pattern& pattern)
    : scanner_(Database::compile({locator(pattern, 0)})),
      stream_(scanner_.database()),
      piece_size_(kSmallestPiece) {}

u64 RegionScan::scan(const Excerpt& excerpt, u64 from, Clock::time_point deadline) {
  forget();
  regions_.clear();
  current_ = 0;
  deadline_ = deadline;
  u64 until = from;
  if (excerpt.offset == 0 && excerpt.ends_input && excerpt.bytes.size() <= piece_size_) {
    const auto on_match = [this](const Match& match) { return add(match); };
    if (scanner_.scan(text_of(excerpt.bytes), on_match) == Next::proceed) until = excerpt.end() + 1;
  } else {
    until = scan_as_stream(excerpt, from);
  }
  if (until == from) piece_size_ = kSmallestPiece;
  known_ = {from, until};
  return until - from;
}

// Returns the offset before which all starts are settled, or `from` at the deadline.
u64 RegionScan::scan_as_stream(const Excerpt& excerpt, u64 from) {
  const Image image = Access::image(scanner_.database());
  const auto on_match = [this](const Match& match) { return add(match); };
  const auto try_all_before = [&](u64 end) {
    regions_ = {{from, end}};
    return end;
  };
  std::size_t at = from - excerpt.offset;
  const std::size_t context = StreamState::context_for(image);
  if (excerpt.offset != 0 && at < context) return try_all_before(excerpt.offset + context);

  StreamState& state = Access::state(stream_);
  state.start_at(image, from, excerpt.bytes.first(at));
  while (at < excerpt.bytes.size()) {
    const std::string_view piece = text_of(excerpt.bytes).substr(at, piece_size_);
    at += piece.size();
    if (scanner_.write(stream_, piece, on_match) == Next::stop) return from;
    piece_size_ = std::min(2 * piece_size_, kLargestPiece);
    heartbeat();
    // The next scan repeats what is not settled, so that must be the smaller part.
    const u64 settled = Access::engine(scanner_).earliest_start(image, state);
    if (settled > from + (excerpt.offset + at - from) / 2) return settled;
    if (Clock::now() > deadline_) return from;
  }
  if (excerpt.ends_input) {
    return scanner_.close(stream_, on_match) == Next::stop ? from : excerpt.end() + 1;
  }
  const u64 settled = Access::engine(scanner_).earliest_start(image, state);
  return settled > from ? settled : try_all_before(excerpt.end() + 1);
}

// The ends ascend, but for those that waited on an assertion.
Next RegionScan::add(const Match& match) {
  constexpr u32 kMatchesForEachLookAtTheClock = 64;
  Span region{match.start, match.end + 1};
  while (!regions_.empty() && regions_.back().end >= region.start) {
    region = {std::min(region.start, regions_.back().start),
              std::max(region.end, regions_.back().end)};
    regions_.pop_back();
  }
  regions_.push_back(region);
  const bool late = ++matches_ % kMatchesForEachLookAtTheClock == 0 && Clock::now() > deadline_;
  return late ? Next::stop : Next::proceed;
}

Span RegionScan::next(u64 start) noexcept {
  while (current_ < regions_.size() && regions_[current_].end <= start) ++current_;
  known_.start = start;
  if (current_ == regions_.size()) return {known_.end, known_.end};
  return {std::clamp(regions_[current_].start, start, known_.end),
          std::min(regions_[current_].end, known_.end)};
}

}  // namespace statelane::scan::greedy
