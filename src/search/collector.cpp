#include "search/collector.h"

#include <algorithm>

namespace statelane::search {

using scan::Access;

Collector::Collector(const Job& job, scan::Matcher& matcher)
    : job_(job),
      matcher_(matcher),
      scanner_(job.forward.others),
      engine_(Access::engine(scanner_)),
      image_(Access::image(scanner_.database())),
      kinds_(job.rules.size()),
      last_regions_(job.rules.size()) {}

void Collector::scan_block(const Chunk& chunk, ChunkScan& scanned, ChunkResult& result) {
  try {
    result.matched = engine_.scan(image_, chunk.bytes(), sink(scanned.found)) == Next::stop;
  } catch (const LimitError& error) {
    result.add_limit({LimitReached::Cause::work, static_cast<u32>(error.index()), scan::kNowhere});
  }
}

Next Collector::scan_ahead(const Chunk& chunk, ChunkScan& scanned) {
  // The slot's last chunk may have been one of the other job, which has another database.
  if (scanned.job != &job_) scanned.ahead.reset();
  if (!scanned.ahead) scanned.ahead.emplace(scanner_.database());
  scanned.job = &job_;
  scan::StreamState& state = Access::state(*scanned.ahead);
  const std::size_t before = std::min<u64>(job_.lead_in, chunk.offset);
  state.start_at(image_, chunk.offset, {chunk.bytes().data() - before, before});
  return engine_.write(image_, state, chunk.bytes(), sink(scanned.found));
}

Next Collector::continue_stream(Stream& stream, const Chunk& chunk, ChunkScan& scanned,
                                Candidates& earlier) {
  scan::StreamState& state = Access::state(stream);
  const Next next =
      scanned.ahead
          ? engine_.join(image_, state, chunk.bytes(), Access::state(*scanned.ahead), sink(earlier))
          : engine_.write(image_, state, chunk.bytes(), sink(scanned.found));
  if (next == Next::stop || !chunk.last) return next;
  return engine_.close(image_, state, sink(scanned.found));
}

u64 Collector::earliest_start(Stream& stream, bool tight) {
  scan::StreamState& state = Access::state(stream);
  return tight ? engine_.earliest_start(image_, state) : state.earliest_start(image_);
}

scan::Sink Collector::sink(Candidates& into) {
  into_ = &into;
  if (job_.stops_at_first()) return {receive<&Collector::add_first>, this};
  if (job_.options.all_ends) return {receive<&Collector::add_end>, this};
  return {receive<&Collector::add_match>, this};
}

template <bool (Collector::*kAdd)(u32, u64, u64)>
int Collector::receive(unsigned id, unsigned long long start, unsigned long long end,
                       unsigned /*flags*/, void* context) {
  return (static_cast<Collector*>(context)->*kAdd)(id, start, end);
}

inline bool Collector::add_match(u32 rule, u64 start, u64 end) {
  if (kinds_[rule] != Kind::fixed) [[unlikely]] {
    return add_slowly(rule, start, end);
  }
  into_->hits.emplace_back() = {end, static_cast<u32>(end - start), rule};
  return false;
}

bool Collector::add_end(u32 rule, u64 /*start*/, u64 end) {
  into_->in_order |= job_.rules.traits(rule).first_only;
  into_->hits.emplace_back() = {end, 0, rule};
  return false;
}

bool Collector::add_first(u32 rule, u64 start, u64 end) {
  const rules::Traits traits = job_.rules.traits(rule);
  return !(traits.inexact || traits.whole_words) || add_slowly(rule, start, end);
}

// A rule such as `\w+` is reported at every byte of a word, and all that makes one region.
bool Collector::add_slowly(u32 rule, u64 start, u64 end) {
  if (kinds_[rule] == Kind::unknown) kinds_[rule] = classify(rule);
  if (kinds_[rule] == Kind::fixed) {
    into_->hits.emplace_back() = {end, static_cast<u32>(end - start), rule};
    return false;
  }
  if (kinds_[rule] == Kind::in_order) {
    into_->in_order = true;
    if (job_.rules.traits(rule).combination) start = end;
  }
  std::vector<Region>& regions = into_->regions;
  if (const u32 index = last_regions_[rule]; index < regions.size()) {
    Region& last = regions[index];
    if (last.rule == rule && start <= last.end && last.start <= end) {
      last = {std::min(last.start, start), std::max(last.end, end), rule};
      return false;
    }
  }
  last_regions_[rule] = static_cast<u32>(regions.size());
  regions.push_back({start, end, rule});
  return false;
}

Collector::Kind Collector::classify(u32 rule) {
  const rules::Traits traits = job_.rules.traits(rule);
  if (traits.first_only || traits.combination || traits.moves_start ||
      job_.may_read_past_end(rule)) {
    return Kind::in_order;
  }
  const u32 length = matcher_.fixed_length(rule);
  // A match that waits on a look-ahead is reported out of order.
  const bool fixed = length != 0 && length <= job_.options.span_limit / 2 && !traits.looks_ahead;
  return fixed ? Kind::fixed : Kind::varying;
}

}  // namespace statelane::search
