// Runs each period over one block at a time, and puts their repeats in order.

#include <fmt/core.h>

#include <algorithm>
#include <queue>
#include <utility>

#include "repeats/indels.h"
#include "repeats/period.h"
#include "statelane/error.h"
#include "statelane/repeats/repeats.h"

namespace statelane {
namespace {

// Every period reads it, so it should stay in L1.
constexpr std::size_t kRepeatBlock = std::size_t{16} << 10;

RepeatOptions checked(const RepeatOptions& options) {
  if (options.min_period == 0 || options.max_period > RepeatFinder::kLongestPeriod) {
    throw Error(fmt::format("a period is from 1 to {}", RepeatFinder::kLongestPeriod));
  }
  if (options.min_period > options.max_period) {
    throw Error(fmt::format("the least period, {}, is above the greatest, {}", options.min_period,
                            options.max_period));
  }
  if (options.min_copies < 2) throw Error("a repeat has at least 2 copies");
  if (options.indels && options.mismatches != 0)
    throw Error("with indels the score limits the mismatches, so no number of them can be given");
  if (options.mismatches >= options.max_period) {
    throw Error(
        fmt::format("with {} mismatches everything is a repeat, since no period is above {}",
                    options.mismatches, options.max_period));
  }
  return options;
}

struct StartsLater {
  bool operator()(const Repeat& a, const Repeat& b) const noexcept {
    return std::pair(a.start, a.period()) > std::pair(b.start, b.period());
  }
};

}  // namespace

class RepeatFinder::Parts {
 public:
  Parts(const RepeatOptions& options, std::function<void(const Repeat&)> found)
      : options_(options),
        found_(std::move(found)),
        history_(2 * std::size_t{options.max_period}),
        padding_(static_cast<u8>(~options.unknown.value_or(0))),
        buffer_(history_ + kRepeatBlock + repeats::kWordBits, padding_),
        reached_(options.max_period + 1) {
    // A shorter period than is wanted still hides its multiples.
    for (u32 period = 1; period <= options.max_period && !options.indels; ++period) {
      if (options.max_period / period * period >= options.min_period)
        periods_.emplace_back(period, options);
    }
  }

  void write(std::string_view bytes) {
    if (options_.indels) {
      sequence_ += bytes;
      return;
    }
    while (!bytes.empty()) {
      const std::size_t count = std::min(bytes.size(), kRepeatBlock - size_);
      std::memcpy(buffer_.data() + history_ + size_, bytes.data(), count);
      bytes.remove_prefix(count);
      size_ += count;
      if (size_ < kRepeatBlock) return;
      const u64 settled = scan(false);
      std::memmove(buffer_.data(), buffer_.data() + size_, history_);
      start_ += std::exchange(size_, 0);
      release(settled);
    }
  }

  void finish() {
    if (options_.indels) {
      for (const Repeat& repeat : repeats::find_with_indels(std::exchange(sequence_, {}), options_))
        found_(repeat);
      return;
    }
    scan(true);
    std::fill_n(buffer_.begin(), history_, padding_);
    start_ = size_ = 0;
    release(~u64{0});
    std::ranges::fill(reached_, 0);
  }

 private:
  // Returns the offset before which all repeats are known.
  u64 scan(bool last) {
    const repeats::Block block{buffer_.data() + history_, start_, start_ + size_, last};
    u64 settled = block.end;
    for (repeats::Period& period : periods_) {
      period.scan(block, fresh_);
      settled = std::min(settled, period.earliest_start());
    }
    for (Repeat& repeat : fresh_) waiting_.push(std::move(repeat));
    fresh_.clear();
    return settled;
  }

  void release(u64 settled) {
    for (; !waiting_.empty() && waiting_.top().start < settled; waiting_.pop()) {
      const Repeat& repeat = waiting_.top();
      reached_[repeat.period()] = repeat.end;
      if (repeat.period() >= options_.min_period && !lies_within_a_divisor(repeat)) found_(repeat);
    }
  }

  // The repeats that start no later have been released, and of one period the last ends last.
  [[nodiscard]] bool lies_within_a_divisor(const Repeat& repeat) const noexcept {
    for (std::size_t divisor = 1; 2 * divisor <= repeat.period(); ++divisor) {
      if (reached_[divisor] >= repeat.end && repeat.period() % divisor == 0) return true;
    }
    return false;
  }

  RepeatOptions options_;
  std::function<void(const Repeat&)> found_;
  std::string sequence_;  // with indels, all of it; what follows serves the other search
  std::size_t history_;
  u8 padding_;              // stands before a sequence
  std::vector<u8> buffer_;  // the history, and then the block
  u64 start_ = 0;           // of the block
  std::size_t size_ = 0;
  std::vector<repeats::Period> periods_;
  std::vector<Repeat> fresh_;
  std::priority_queue<Repeat, std::vector<Repeat>, StartsLater> waiting_;
  std::vector<u64> reached_;  // for each period, the end of its last repeat that was released
};

RepeatFinder::RepeatFinder(const RepeatOptions& options, std::function<void(const Repeat&)> found)
    : parts_(std::make_unique<Parts>(checked(options), std::move(found))) {}

RepeatFinder::RepeatFinder(RepeatFinder&& other) noexcept = default;
RepeatFinder& RepeatFinder::operator=(RepeatFinder&& other) noexcept = default;
RepeatFinder::~RepeatFinder() = default;

void RepeatFinder::write(std::string_view bytes) { parts_->write(bytes); }
void RepeatFinder::finish() { parts_->finish(); }

}  // namespace statelane
