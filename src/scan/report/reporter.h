// Takes match ends in any order and with repeats, and gives the sink each (id, end) once, in
// order. It applies all that makes a match count or not: bounds, first-only rules, shared ids,
// and what a stream has reported already or must keep back.
#pragma once

#include <vector>

#include "scan/confirm/offsets.h"
#include "scan/pass.h"
#include "statelane/match.h"

namespace statelane::scan {

// A match that a stream has reported, and that its next pass may find again.
struct Recent {
  u64 end;  // in the input
  u32 rule;

  friend auto operator<=>(const Recent&, const Recent&) = default;
};

class Reporter {
 public:
  explicit Reporter(u32 rules) : notes_(rules) {}

  void begin(const Pass& pass, detail::Sink sink) {
    pass_ = &pass;
    rules_ = pass.image.rules().data();
    sink_ = sink;
    from_ = to_ = pass.floor;
    trim();
    later_.clear();
    withheld_.clear();
    muted_ += 4;
    if (muted_ == 0) restart_stamps();
  }

  void trim() noexcept {
    count_ = 0;
    release_if_large(found_);
    release_if_large(sorted_);
  }

  // The ends before `end` will all have been added by the next flush().
  void open_window(std::size_t end) {
    to_ = end;
    plain_from_ =
        pass_->resumed ? std::max<u64>(from_, less_or_zero(pass_->seen + 1, pass_->held)) : from_;
    plain_count_ =
        less_or_zero(std::min<u64>(to_, less_or_zero(pass_->size() + 1, pass_->hold)), plain_from_);
    if (!later_.empty()) take_due();
  }
  // The ends before it have been reported.
  [[nodiscard]] std::size_t window_start() const noexcept { return from_; }
  [[nodiscard]] std::size_t window_end() const noexcept { return to_; }

  // Whether nothing more about the rule can matter in this pass.
  [[nodiscard]] bool is_muted(u32 rule) const noexcept { return notes_[rule].stamp >= muted_; }
  [[nodiscard]] bool is_finished(u32 rule) const noexcept;
  void mute(u32 rule) noexcept { notes_[rule].stamp = std::max(notes_[rule].stamp, muted_); }
  // Whether a literal rule is muted, or wants only its first match and has one by `end`.
  [[nodiscard]] bool is_past(u32 rule, std::size_t end) const noexcept {
    const Note note = notes_[rule];
    return note.stamp + u32{static_cast<u32>(end) - note.end < 1U << 31} >= muted_;
  }

  // `start` is in the input.
  void add(u32 rule, Interval ends, u64 start);

  // The same for one match of a literal rule that is not past.
  void add_literal(u32 rule, std::size_t end) {
    const Rule& what = rules_[rule];
    const bool first_only = what.is(Rule::kFirstOnly);
    const u64 start =
        what.is(Rule::kStarts) ? pass_->base + end - pass_->image.root(rule).count : 0;
    if (what.extra != 0 || end - plain_from_ >= plain_count_) [[unlikely]] {
      if (end <= pass_->size()) add(rule, {end, end}, start);
      return;
    }
    if (first_only) notes_[rule] = {muted_ - 1, static_cast<u32>(end)};
    push(rule, end, start);
  }

  // Reports the ends of the window.
  [[nodiscard]] Next flush() {
    const Next next = count_ == 0 ? Next::proceed : report();
    from_ = to_;
    return next;
  }

  [[nodiscard]] std::size_t found() const noexcept { return count_; }
  // Whether so many ends wait for later windows that no more should be looked for ahead.
  [[nodiscard]] bool is_crowded() const noexcept { return later_.size() > kMostLater; }
  // The rules with a match that this pass keeps back.
  [[nodiscard]] std::span<const u32> withheld() const noexcept { return withheld_; }
  // Sorted when a pass begins, which adds to it.
  [[nodiscard]] std::vector<Recent>& recent() noexcept { return recent_; }

  [[nodiscard]] std::size_t memory() const noexcept {
    return memory_of(notes_, found_, sorted_, later_, withheld_, recent_);
  }

 private:
  static constexpr std::size_t kMostLater = 65536;

  // The stamp is muted_ for a muted rule, one more once its first match is reported, and one less
  // while a literal's first match, at `end`, waits in this window. Else it is lower still.
  struct Note {
    u32 stamp = 0;
    u32 end = 0;  // its low bits
  };
  struct Found {
    u64 key;  // the end's offset in the window, then the first rule with its id
    u64 start;
  };
  struct Later {
    Interval ends;
    u64 start;
    u32 rule;

    friend bool operator<(const Later& a, const Later& b) { return a.ends.first > b.ends.first; }
  };

  void push(u32 rule, u64 end, u64 start) {
    if (count_ == found_.size()) [[unlikely]]
      found_.resize(2 * count_ + 64);
    found_[count_++] = {(end - from_) << 32 | rule, start};
  }
  void place(u32 rule, Interval ends, u64 start);
  [[nodiscard]] bool clip_to_stream(u32 rule, Interval& ends);
  void take_due();
  void restart_stamps() noexcept;
  [[nodiscard]] bool insertion_sort(std::size_t moves) noexcept;
  [[nodiscard]] bool merge_runs() noexcept;
  void sort();
  [[nodiscard]] bool is_new(u32 rule, u64 end);
  [[nodiscard]] Next report();

  const Pass* pass_ = nullptr;
  const Rule* rules_ = nullptr;
  detail::Sink sink_;
  std::size_t from_ = 0;
  std::size_t to_ = 0;
  u64 plain_from_ = 0;  // the ends that need no second thought
  u64 plain_count_ = 0;
  std::vector<Note> notes_;  // for each rule
  u32 muted_ = 0;
  std::vector<Found> found_;
  std::size_t count_ = 0;
  std::vector<Found> sorted_;
  std::vector<Later> later_;  // a heap
  std::vector<u32> withheld_;
  std::vector<Recent> recent_;
};

}  // namespace statelane::scan
