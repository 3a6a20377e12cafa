// Sets of text offsets, and the stack that they live on.
//
// Invariant: a set's intervals ascend and do not touch.
#pragma once

#include <algorithm>
#include <vector>

#include "support/bytes.h"

namespace statelane::scan {

// Both ends belong to it.
struct Interval {
  u64 first;
  u64 last;
};

struct Offsets {
  Interval* from = nullptr;
  Interval* to = nullptr;

  [[nodiscard]] Interval* begin() const noexcept { return from; }
  [[nodiscard]] Interval* end() const noexcept { return to; }
  [[nodiscard]] bool empty() const noexcept { return from == to; }
  [[nodiscard]] std::size_t size() const noexcept { return to - from; }
  // These need a set that is not empty.
  [[nodiscard]] u64 least() const noexcept { return from->first; }
  [[nodiscard]] u64 greatest() const noexcept { return to[-1].last; }
  [[nodiscard]] bool is_point() const noexcept { return least() == greatest(); }
};

// New sets are built on top. When it is full they come out too small, and overflowed() says so.
class OffsetStack {
 public:
  OffsetStack() { resize(kFirstSize); }

  void reset() noexcept {
    top_ = intervals_.data();
    overflowed_ = false;
  }
  [[nodiscard]] bool overflowed() const noexcept { return overflowed_; }
  // Empties it too. Returns false if it is as large as it may be.
  bool grow() {
    if (intervals_.size() >= kLastSize) return false;
    resize(intervals_.size() * 4);
    return true;
  }

  [[nodiscard]] Interval* top() const noexcept { return top_; }
  void pop_to(Interval* top) noexcept { top_ = top; }
  // All that was added since the top was at `from`.
  [[nodiscard]] Offsets since(Interval* from) const noexcept { return {from, top_}; }

  // Adds to the set that is being built at `from`. No interval of it starts after `first`.
  void add(const Interval* from, u64 first, u64 last) noexcept {
    if (top_ != from && first <= top_[-1].last + 1) {
      top_[-1].last = std::max(top_[-1].last, last);
    } else if (top_ != limit_) [[likely]] {
      *top_++ = {first, last};
    } else {
      overflowed_ = true;
    }
  }

  Offsets single(u64 first, u64 last) noexcept {
    Interval* const from = top_;
    add(from, first, last);
    return since(from);
  }

  Offsets copy(Offsets set) noexcept {
    Interval* const from = top_;
    for (const Interval& interval : set) add(from, interval.first, interval.last);
    return since(from);
  }

  // Moves a set down to `place`, and frees all above it.
  Offsets settle(Interval* place, Offsets set) noexcept {
    top_ = place;
    for (const Interval& interval : set) *top_++ = interval;
    return since(place);
  }

  // Adds `more`, which lies above `set`, to it, and frees all above the result.
  Offsets absorb(Offsets set, Offsets more) noexcept {
    if (more.empty() || set.empty() || more.least() > set.greatest() + 1) {
      return {set.from, settle(set.to, more).to};
    }
    Interval* const kept = first_reaching(set, less_or_zero(more.least(), 1));
    Interval* const merged = top_;
    for (const Interval *a = kept, *b = more.from; a != set.to || b != more.to;) {
      const Interval* next = b == more.to || (a != set.to && a->first <= b->first) ? a++ : b++;
      add(merged, next->first, next->last);
    }
    return {set.from, settle(kept, since(merged)).to};
  }

  Offsets without(Offsets set, Offsets unwanted) noexcept {
    Interval* const from = top_;
    if (set.empty()) return since(from);
    const Interval* gap = first_reaching(unwanted, set.least());
    for (const Interval& interval : set) {
      for (u64 at = interval.first; at <= interval.last;) {
        while (gap != unwanted.to && gap->last < at) ++gap;
        const bool clear = gap == unwanted.to || gap->first > interval.last;
        if (clear || gap->first > at) add(from, at, clear ? interval.last : gap->first - 1);
        if (clear) break;
        at = gap->last + 1;
      }
    }
    return since(from);
  }

  // The members of `set` from `first` to `last`.
  Offsets between(Offsets set, u64 first, u64 last) noexcept {
    Interval* const from = top_;
    if (first > last) return since(from);
    for (const Interval* in = first_reaching(set, first); in != set.to && in->first <= last; ++in) {
      add(from, std::max(in->first, first), std::min(in->last, last));
    }
    return since(from);
  }

  [[nodiscard]] static Interval* first_reaching(Offsets set, u64 offset) noexcept {
    return std::partition_point(set.from, set.to,
                                [offset](const Interval& in) { return in.last < offset; });
  }

  [[nodiscard]] std::size_t memory() const noexcept { return memory_of(intervals_); }

 private:
  static constexpr std::size_t kFirstSize = 1024;
  static constexpr std::size_t kLastSize = 65536;

  void resize(std::size_t size) {
    intervals_.resize(size);
    limit_ = intervals_.data() + size;
    reset();
  }

  std::vector<Interval> intervals_;
  Interval* top_ = nullptr;
  Interval* limit_ = nullptr;
  bool overflowed_ = false;
};

}  // namespace statelane::scan
