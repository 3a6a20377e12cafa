#include "scan/greedy/collector.h"

#include <algorithm>
#include <functional>

namespace statelane::scan {

Collector::Collector(const Database& database, const std::vector<u32>& forward)
    : matcher_(
          database.size(), [database](u32 rule) { return database.pattern(rule); }, true, forward),
      forward_(forward),
      progress_(database.size()) {
  ids_.reserve(database.size());
  for (u32 rule = 0; rule < database.size(); ++rule) {
    ids_.push_back(database.pattern(rule).id.value_or(rule));
  }
}

void Collector::begin(std::string_view block, detail::FoundSink sink) {
  matcher_.begin();
  regions_.clear();
  waiting_.clear();
  ++blocks_;
  block_ = block;
  sink_ = sink;
  limited_.reset();
  for (const u32 rule : forward_) add_region(rule, 0, block.size());
}

Collector::Progress& Collector::progress_of(u32 rule) noexcept {
  Progress& progress = progress_[rule];
  if (progress.block != blocks_) progress = {.block = blocks_};
  return progress;
}

void Collector::add_region(u32 rule, u64 start, u64 end) {
  Progress& progress = progress_of(rule);
  if (const u32 length = matcher_.fixed_length(rule); length != 0) {
    if (end - length < progress.cursor.at) return;
    progress.cursor.at = end;
    add_match(rule, end - length, end);
    return;
  }
  // \w+ has an end after every letter, and needs only one region for them all.
  if (progress.region < regions_.size()) {
    Region& latest = regions_[progress.region];
    if (latest.rule == rule && start <= latest.end + 1) {
      latest = {std::min(start, latest.start), end, rule, false};
      return;
    }
  }
  progress.region = regions_.size();
  regions_.push_back({start, end, rule, false});
}

Next Collector::report_before(u64 horizon) {
  std::sort(regions_.begin(), regions_.end(),
            [](const Region& a, const Region& b) { return a.place() < b.place(); });
  auto region = regions_.begin();
  for (; region != regions_.end() && region->start < horizon; ++region) {
    if (report_waiting(region->place()) == Next::stop) return Next::stop;
    if (!region->is_match) {
      open(*region);
    } else if (report(region->rule, {region->start, region->end}, 0) == Next::stop) {
      return Next::stop;
    }
  }
  regions_.erase(regions_.begin(), region);
  return report_waiting({horizon, 0});
}

void Collector::open(const Region& region) {
  Progress& progress = progress_[region.rule];
  progress.last_start = std::max(progress.last_start, region.end);
  if (progress.waiting) return;
  progress.cursor.skip_to(region.start);
  search(region.rule);
}

void Collector::search(u32 rule) {
  Progress& progress = progress_[rule];
  const Outcome outcome =
      matcher_.next(rule, {bytes_of(block_)}, progress.cursor, progress.last_start);
  progress.waiting = outcome == Outcome::match;
  if (progress.waiting) {
    waiting_.emplace_back(matcher_.spans(rule).front().start, rule);
    std::push_heap(waiting_.begin(), waiting_.end(), std::greater<>());
  } else if (outcome == Outcome::limit) {
    progress.cursor.skip_to(kNowhere);
    limited_ = limited_.value_or(rule);
  }
}

Next Collector::report_waiting(Place before) {
  while (!waiting_.empty() && waiting_.front() < before) {
    const u32 rule = waiting_.front().second;
    std::pop_heap(waiting_.begin(), waiting_.end(), std::greater<>());
    waiting_.pop_back();
    const std::span<const Span> spans = matcher_.spans(rule);
    const u32 distance = matcher_.distance(rule).value_or(0);
    if (report(rule, spans.front(), spans.size() - 1, distance) == Next::stop) return Next::stop;
    search(rule);
  }
  return Next::proceed;
}

Next Collector::report(u32 rule, Span match, std::size_t groups, u32 distance) {
  return sink_.function(Found(*this, ids_[rule], rule, group_at(match), groups, distance),
                        sink_.context);
}

std::optional<Group> Collector::group(u32 rule, std::size_t number) const noexcept {
  const Span span = matcher_.spans(rule)[number];
  if (span.start == kNowhere) return std::nullopt;
  return group_at(span);
}

Group Collector::group_at(Span span) const noexcept {
  return {span.start, span.end, {block_.data() + span.start, span.end - span.start}};
}

}  // namespace statelane::scan
