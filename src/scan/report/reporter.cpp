#include "scan/report/reporter.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "scan/kernels/kernels.h"

namespace statelane::scan {

void Reporter::restart_stamps() noexcept {
  std::fill(notes_.begin(), notes_.end(), Note{});
  muted_ = 4;
}

bool Reporter::is_finished(u32 rule) const noexcept {
  if (is_muted(rule)) return true;
  const Rule& what = rules_[rule];
  if (what.extra != 0) {
    const Extra& extra = pass_->image.extra(what);
    // What waits on later bytes may end before the window.
    if (extra.max_offset < less_or_zero(pass_->base + from_, u64{extra.delay} + pass_->held))
      return true;
    rule = std::min(rule, extra.leader);
    if (notes_[rule].stamp > muted_) return true;
  }
  return pass_->latched != nullptr && ((pass_->latched[rule / 8] >> (rule % 8)) & 1) != 0;
}

bool Reporter::clip_to_stream(u32 rule, Interval& ends) {
  const Rule& what = rules_[rule];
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

void Reporter::add(u32 rule, Interval ends, u64 start) {
  const Rule& what = rules_[rule];
  if (what.extra != 0) {
    const Extra& extra = pass_->image.extra(what);
    if (extra.max_offset < pass_->base || extra.min_length > ~start) return;
    const u64 least = std::max(extra.min_offset, start + extra.min_length);
    ends.first = std::max(ends.first, less_or_zero(least, pass_->base));
    ends.last = std::min(ends.last, extra.max_offset - pass_->base);
  }
  if (ends.first > ends.last) return;
  if ((pass_->resumed || pass_->subject.open) && !clip_to_stream(rule, ends)) return;
  ends.first = std::max<u64>(ends.first, from_);
  if (ends.first > ends.last) return;
  if (what.is(Rule::kFirstOnly)) ends.last = ends.first;
  place(std::min(rule, pass_->image.extra(what).leader), ends,
        what.asks(Flags::starts) ? start : 0);
}

void Reporter::place(u32 rule, Interval ends, u64 start) {
  for (; ends.first <= ends.last && ends.first < to_; ++ends.first) push(rule, ends.first, start);
  if (ends.first > ends.last) return;
  later_.push_back({ends, start, rule});
  std::push_heap(later_.begin(), later_.end());
}

void Reporter::take_due() {
  while (!later_.empty() && later_.front().ends.first < to_) {
    std::pop_heap(later_.begin(), later_.end());
    const Later due = later_.back();
    later_.pop_back();
    place(due.rule, due.ends, due.start);
  }
}

// Returns false if it would take more moves than that.
bool Reporter::insertion_sort(std::size_t moves) noexcept {
  Found* const found = found_.data();
  for (std::size_t i = 1; i < count_; ++i) {
    if (found[i - 1].key <= found[i].key) continue;
    const Found moving = found[i];
    std::size_t to = i;
    for (; to > 0 && found[to - 1].key > moving.key; --to) found[to] = found[to - 1];
    found[to] = moving;
    if (i - to > moves) return false;
    moves -= i - to;
  }
  return true;
}

// Floods and filters each add their ends in order. Returns false if there are many such runs.
bool Reporter::merge_runs() noexcept {
  constexpr std::size_t kMostRuns = 4;
  const auto by_key = [](const Found& a, const Found& b) { return a.key < b.key; };
  std::array<std::size_t, kMostRuns + 1> bounds{};
  std::size_t runs = 0;
  for (; bounds[runs] < count_; ++runs) {
    if (runs == kMostRuns) return false;
    bounds[runs + 1] =
        std::is_sorted_until(&found_[bounds[runs]], found_.data() + count_, by_key) - found_.data();
  }
  for (std::size_t run = 1; run < runs; ++run) {
    Found* const middle = found_.data() + bounds[run];
    Found* const end = found_.data() + bounds[run + 1];
    const Found* const merged =
        std::merge(found_.data(), middle, middle, end, sorted_.data(), by_key);
    std::copy_n(sorted_.data(), merged - sorted_.data(), found_.data());
  }
  return true;
}

void Reporter::sort() {
  constexpr std::size_t kFew = 48;
  if (insertion_sort(count_ <= kFew ? kFew * kFew : kFew)) return;
  if (sorted_.size() < count_) sorted_.resize(found_.size());
  if (merge_runs()) return;
  // A counting sort by end, 7 bits at a time, leaves only the rules at one end out of order.
  static_assert(kMaxWindow <= 1U << 14);
  std::array<std::array<u32, 129>, 2> firsts{};
  for (std::size_t i = 0; i < count_; ++i) {
    ++firsts[0][((found_[i].key >> 32) & 127) + 1];
    ++firsts[1][(found_[i].key >> 39) + 1];
  }
  for (auto& digit : firsts) std::partial_sum(digit.begin(), digit.end(), digit.begin());
  for (std::size_t i = 0; i < count_; ++i) {
    sorted_[firsts[0][(found_[i].key >> 32) & 127]++] = found_[i];
  }
  for (std::size_t i = 0; i < count_; ++i) found_[firsts[1][sorted_[i].key >> 39]++] = sorted_[i];
  if (insertion_sort(8 * count_)) return;
  std::sort(found_.data(), found_.data() + count_,
            [](const Found& a, const Found& b) { return a.key < b.key; });
}

// Notes the match, too.
bool Reporter::is_new(u32 rule, u64 end) {
  const Rule& what = rules_[rule];
  if (what.asks(Flags::first_only)) {
    if (std::exchange(notes_[rule].stamp, muted_ + 1) > muted_) return false;
    if (pass_->latched == nullptr) return true;
    u8& bits = pass_->latched[rule / 8];
    const u8 before = std::exchange(bits, bits | 1U << (rule % 8));
    return before != bits;
  }
  const Recent match{pass_->base + end, rule};
  if (pass_->resumed && end <= pass_->seen) {
    const auto old = std::partition_point(recent_.begin(), recent_.end(),
                                          [&](const Recent& other) { return other < match; });
    if (old != recent_.end() && *old == match) return false;
  }
  if (pass_->subject.open && end + pass_->image.extra(what).delay > pass_->size()) {
    recent_.insert(std::upper_bound(recent_.begin(), recent_.end(), match), match);
  }
  return true;
}

Next Reporter::report() {
  if (count_ > 1) sort();
  const Found* const end = found_.data() + std::exchange(count_, 0);
  const u64 origin = pass_->base + from_;
  const detail::Sink sink = sink_;
  for (const Found* found = found_.data(); found != end;) {
    const u64 key = found->key;
    u64 start = found->start;
    while (++found != end && found->key == key) [[unlikely]] start = std::min(start, found->start);
    const Rule& what = rules_[static_cast<u32>(key)];
    if (what.extra != 0 || what.asks(Flags::first_only)) {
      if (!is_new(static_cast<u32>(key), from_ + (key >> 32))) continue;
    }
    if (sink.function(what.id, start, origin + (key >> 32), 0, sink.context) != 0)
      return Next::stop;
  }
  return Next::proceed;
}

}  // namespace statelane::scan
