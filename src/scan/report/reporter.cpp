#include "scan/report/reporter.h"

#include <algorithm>
#include <utility>

namespace statelane::scan {
namespace {

constexpr auto kEndsLater = [](const Ends::Range& a, const Ends::Range& b) {
  return a.ends.first > b.ends.first;
};

}  // namespace

bool Reporter::clip_to_stream(u32 rule, Interval& ends) {
  const Rule& what = pass_->image.rules()[rule];
  const u32 delay = pass_->image.extra(what).delay;
  if (pass_->resumed) {
    ends.first = std::max(ends.first, less_or_zero(pass_->seen + 1, std::max(delay, pass_->held)));
  }
  const u32 wait = std::max(pass_->hold, what.is(Rule::kWaits) && pass_->subject.open ? delay : 0);
  if (ends.last + wait > pass_->size()) {
    if (withheld_.empty() || withheld_.back() != rule) withheld_.push_back(rule);
    if (wait > pass_->size()) return false;
    ends.last = pass_->size() - wait;
  }
  return true;
}

void Reporter::check(Range range) {
  const Rule& what = pass_->image.rules()[range.rule];
  Interval& ends = range.ends;
  if (what.extra != 0) {
    const Extra& extra = pass_->image.extra(what);
    if (extra.max_offset < pass_->base || extra.min_length > ~range.start) return;
    const u64 least = std::max(extra.min_offset, range.start + extra.min_length);
    ends.first = std::max(ends.first, less_or_zero(least, pass_->base));
    ends.last = std::min(ends.last, extra.max_offset - pass_->base);
  }
  if (ends.first > ends.last) return;
  if (pass_->is_streamed() && !clip_to_stream(range.rule, ends)) return;
  ends.first = std::max<u64>(ends.first, ends_.window_start());
  if (ends.first > ends.last) return;
  if (what.is(Rule::kFirstOnly)) ends.last = ends.first;
  place({ends, what.asks(Flags::starts) ? range.start : 0,
         std::min(range.rule, pass_->image.extra(what).leader)});
}

void Reporter::place(Range range) {
  Interval& ends = range.ends;
  for (; ends.first <= ends.last && ends.first < ends_.window_end(); ++ends.first)
    ends_.add_checked(range.rule, ends.first, range.start);
  if (ends.first > ends.last) return;
  later_.push_back(range);
  std::push_heap(later_.begin(), later_.end(), kEndsLater);
}

void Reporter::check_ranges() {
  while (!later_.empty() && later_.front().ends.first < ends_.window_end()) {
    std::pop_heap(later_.begin(), later_.end(), kEndsLater);
    const Range due = later_.back();
    later_.pop_back();
    place(due);
  }
  for (const Range& range : ends_.ranges()) {
    if (!pass_->image.rules()[range.rule].is(Rule::kDecided)) [[likely]] {
      check(range);
      continue;
    }
    for (const Span& span : decisions_.decide(*pass_, range, ends_))
      check({{span.end, span.end}, span.start, range.rule});
  }
  ends_.ranges().clear();
  ends_.set_waiting(later_.size());
}

// Whether a first-only rule has had no match yet. It notes that it has one now.
inline bool Reporter::is_first(u32 rule) noexcept {
  if (ends_.has(rule, Ends::Progress::reported)) return false;
  ends_.advance(rule, Ends::Progress::reported);
  if (pass_->latched == nullptr) return true;
  u8& bits = pass_->latched[rule / 8];
  const u8 before = std::exchange(bits, bits | 1U << (rule % 8));
  return before != bits;
}

// Whether no earlier write reported the match. It notes the match if the next may find it again.
bool Reporter::is_new_in_stream(u32 rule, u64 end) {
  const Recent match{pass_->base + end, rule};
  if (pass_->resumed && end <= pass_->seen &&
      std::binary_search(recent_.begin(), recent_.end(), match)) {
    return false;
  }
  const u32 delay = pass_->image.extra(pass_->image.rules()[rule]).delay;
  if (pass_->subject.open && end + delay > pass_->size())
    recent_.insert(std::upper_bound(recent_.begin(), recent_.end(), match), match);
  return true;
}

Next Reporter::report_some() {
  if (!ends_.ranges().empty() || !later_.empty()) check_ranges();
  const std::span<const Ends::Found> sorted = sorter_.sort(ends_.take_found());
  sorted_ = sorted.size();
  const u64 from = ends_.window_start();
  const u64 origin = pass_->base + from;
  const u16 repeatable = pass_->is_streamed() ? ends_.checked_traits() : 0;
  const detail::Sink sink = sink_;
  for (auto found = sorted.begin(); found != sorted.end();) {
    const u64 key = found->key;
    u64 start = found->start;
    while (++found != sorted.end() && found->key == key)
      [[unlikely]] start = std::min(start, found->start);
    const auto rule = static_cast<u32>(key);
    const Ends::Status status = ends_.status(rule);
    if ((status.traits & Ends::Status::kFirstOnly) != 0) {
      if (!is_first(rule)) continue;
    } else if ((status.traits & repeatable) != 0 && !is_new_in_stream(rule, from + (key >> 32))) {
      continue;
    }
    if (sink.function(status.id, start, origin + (key >> 32), 0, sink.context) != 0)
      return Next::stop;
  }
  return Next::proceed;
}

}  // namespace statelane::scan
