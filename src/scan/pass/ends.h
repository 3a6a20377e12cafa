// The match ends that the stages have found in the current window, in any order and with repeats,
// and for each rule whether looking for more is of any use. The stages append to it, and the
// reporter empties it.
#pragma once

#include <utility>
#include <vector>

#include "scan/pass/offsets.h"
#include "scan/pass/pass.h"

namespace statelane::scan {

class Ends {
 public:
  // An end in the window that is known to count.
  struct Found {
    u64 key;  // the end's offset in the window, then the first rule with its id
    u64 start;
  };
  // Ends anywhere in the text.
  struct Range {
    Interval ends;
    u64 start;  // in the input
    u32 rule;
  };

  // All that reporting a usual match needs to know of its rule, in one place.
  struct Status {
    static constexpr u16 kFirstOnly = 1;
    static constexpr u16 kStarts = 2;
    static constexpr u16 kChecked = 4;  // it has bounds or a shared id, or PCRE2 decides
    static constexpr u16 kDelayed = 8;  // it inspects bytes past its match

    u32 stamp = 0;      // the pass's own stamp plus a Progress; anything lower means none
    u16 first_end = 0;  // in the window, if the progress is `pending`
    u16 traits = 0;
    u32 id = 0;
  };
  enum class Progress : u32 {
    pending = 1,  // a first-only rule has a match in this window
    walked,       // an automaton is finding all of the rule's matches
    muted,        // no more of its matches can count
    reported,     // a first-only rule's match has been reported
  };

  explicit Ends(Image image);

  // The first window starts at `from`.
  void begin(const Pass& pass, std::size_t from) noexcept {
    pass_ = &pass;
    checked_ = Status::kChecked | (pass.is_streamed() ? Status::kDelayed : 0);
    from_ = to_ = from;
    count_ = 0;
    ranges_.clear();
    waiting_ = 0;
    stamp_ += kStampStep;
    if (stamp_ == 0) [[unlikely]]
      restart_stamps();
  }
  // The next window starts where the last one ended.
  void open_window(std::size_t end) noexcept {
    from_ = to_;
    to_ = end;
    plain_from_ =
        pass_->resumed ? std::max<u64>(from_, less_or_zero(pass_->seen + 1, pass_->held)) : from_;
    plain_count_ =
        less_or_zero(std::min<u64>(to_, less_or_zero(pass_->size() + 1, pass_->hold)), plain_from_);
  }
  // The ends before the window have been reported.
  [[nodiscard]] std::size_t window_start() const noexcept { return from_; }
  [[nodiscard]] std::size_t window_end() const noexcept { return to_; }

  // Whether verifying a match of the rule that ends at `end` or later would be wasted.
  [[nodiscard]] bool is_past(u32 rule, std::size_t end) const noexcept {
    const Status& status = status_[rule];
    return status.stamp + u32{end >= from_ + status.first_end} >= stamp_of(Progress::walked);
  }
  // The end of a first-only rule's earliest match in this window, if it has one yet.
  [[nodiscard]] u64 first_end_or(u32 rule, u64 otherwise) const noexcept {
    const Status& status = status_[rule];
    return status.stamp == stamp_of(Progress::pending) ? from_ + status.first_end : otherwise;
  }
  [[nodiscard]] bool has(u32 rule, Progress progress) const noexcept {
    return status_[rule].stamp >= stamp_of(progress);
  }
  // Whether no more of the rule's matches can count in this pass or a later one.
  [[nodiscard]] bool is_finished(u32 rule) const noexcept {
    if (has(rule, Progress::muted)) return true;
    if ((status_[rule].traits & Status::kChecked) != 0) [[unlikely]]
      return is_checked_rule_finished(rule);
    return is_latched(rule);
  }
  void advance(u32 rule, Progress progress) noexcept {
    status_[rule].stamp = std::max(status_[rule].stamp, stamp_of(progress));
  }
  void stop_walking(u32 rule) noexcept {
    if (status_[rule].stamp == stamp_of(Progress::walked)) status_[rule].stamp = 0;
  }

  // `start` is in the input.
  void add(u32 rule, Interval ends, u64 start) {
    if (ends.first == ends.last) return add(rule, ends.first, start);
    ranges_.push_back({ends, start, rule});
  }
  void add(u32 rule, u64 end, u64 start) {
    Status& status = status_[rule];
    if ((status.traits & checked_) != 0 || end - plain_from_ >= plain_count_) [[unlikely]] {
      if (end <= pass_->size()) ranges_.push_back({{end, end}, start, rule});
      return;
    }
    if ((status.traits & Status::kFirstOnly) != 0 && !is_past(rule, end)) {
      status.stamp = stamp_of(Progress::pending);
      status.first_end = static_cast<u16>(end - from_);
    }
    add_checked(rule, end, (status.traits & Status::kStarts) != 0 ? start : 0);
  }
  // Whether so many ends wait for later windows that no more should be looked for ahead.
  [[nodiscard]] bool is_crowded() const noexcept {
    return waiting_ + ranges_.size() > kMostWaiting;
  }

  // The rest is for the reporter.
  [[nodiscard]] const Status& status(u32 rule) const noexcept { return status_[rule]; }
  [[nodiscard]] u16 checked_traits() const noexcept { return checked_; }
  [[nodiscard]] bool empty() const noexcept { return count_ == 0 && ranges_.empty(); }
  [[nodiscard]] std::vector<Range>& ranges() noexcept { return ranges_; }
  void add_checked(u32 rule, u64 end, u64 start) {
    if (count_ == found_.size()) [[unlikely]]
      found_.resize(2 * count_ + 64);
    found_[count_++] = {(end - from_) << 32 | rule, start};
  }
  [[nodiscard]] std::span<Found> take_found() noexcept {
    return {found_.data(), std::exchange(count_, 0)};
  }
  void set_waiting(std::size_t ranges) noexcept { waiting_ = ranges; }

  // Frees the lists that a rare input made long.
  void trim() noexcept {
    count_ = 0;
    release_if_large(found_);
    release_if_large(ranges_);
  }
  [[nodiscard]] std::size_t memory() const noexcept { return memory_of(status_, found_, ranges_); }

 private:
  static constexpr u32 kStampStep = 8;
  static constexpr std::size_t kMostWaiting = std::size_t{1} << 19;

  [[nodiscard]] u32 stamp_of(Progress progress) const noexcept {
    return stamp_ + static_cast<u32>(progress);
  }
  [[nodiscard]] bool is_latched(u32 rule) const noexcept {
    return pass_->latched != nullptr && ((pass_->latched[rule / 8] >> (rule % 8)) & 1) != 0;
  }
  [[nodiscard]] bool is_checked_rule_finished(u32 rule) const noexcept;
  void restart_stamps() noexcept;

  const Pass* pass_ = nullptr;
  std::vector<Status> status_;  // for each rule
  u32 stamp_ = 0;               // it grows with each pass, which spares clearing the statuses
  u16 checked_ = 0;             // the traits for which the reporter must check an end
  std::size_t from_ = 0;
  std::size_t to_ = 0;
  u64 plain_from_ = 0;  // the ends that a stream has neither reported nor must keep back
  u64 plain_count_ = 0;
  std::vector<Found> found_;
  std::size_t count_ = 0;
  std::vector<Range> ranges_;
  std::size_t waiting_ = 0;
};

}  // namespace statelane::scan
