#include "scan/decide/decider.h"

#include <algorithm>

#include "scan/decide/pcre2_pattern.h"

namespace statelane::scan {
namespace {

// The ends that earlier starts have reached. Without it, n starts could give n * n matches.
class KnownEnds {
 public:
  void clear() noexcept { known_.clear(); }

  void move_to(u64 start) noexcept {
    if (start < start_ || start >= base_ + known_.size()) {
      known_.clear();
      base_ = start;
    }
    start_ = start;
  }

  // Returns whether `end` is new.
  bool add(u64 end) {
    const u64 index = end - base_;
    if (index >= known_.size()) known_.resize(index + 1);
    if (known_[index]) return false;
    known_[index] = true;
    return true;
  }

  [[nodiscard]] u64 start() const noexcept { return start_; }

 private:
  std::vector<bool> known_;  // from `base_` on
  u64 base_ = 0;
  u64 start_ = 0;
};

}  // namespace

struct Decider::State {
  explicit State(const Pattern& source) : pattern(source) {}

  // Tries each start from `first` up to `end`.
  bool try_starts(u64 first, u64 end, std::vector<Span>& found) {
    // Refusing each match makes PCRE2 go on to the next way of matching.
    const Pcre2Pattern::Judge record = [this, &found](Span match) {
      if (ends.add(match.end)) found.push_back({ends.start(), match.end});
      return false;
    };
    for (u64 start = first; start < end; ++start) {
      ends.move_to(start);
      if (pattern.attempt({block}, start, record, {}) == Outcome::limit) return false;
    }
    return true;
  }

  Pcre2Pattern pattern;
  Bytes block;
  std::vector<Span> tried;  // ascending, and apart
  KnownEnds ends;
};

Decider::Decider(const Pattern& pattern) : state_(std::make_unique<State>(pattern)) {}

Decider::~Decider() = default;

void Decider::begin(Bytes block) {
  state_->pattern.begin();
  state_->block = block;
  state_->tried.clear();
  state_->ends.clear();
}

bool Decider::decide(u64 first, u64 last, std::vector<Span>& found) {
  const u64 end = std::min<u64>(last, state_->block.size()) + 1;
  if (first >= end) return true;
  std::vector<Span>& tried = state_->tried;
  const auto touched = std::partition_point(tried.begin(), tried.end(),
                                            [&](const Span& span) { return span.end < first; });
  Span joined{first, end};
  u64 next = first;
  auto span = touched;
  for (; span != tried.end() && span->start <= end; ++span) {
    if (!state_->try_starts(next, span->start, found)) return false;
    next = span->end;
    joined = {std::min(joined.start, span->start), std::max(joined.end, span->end)};
  }
  if (!state_->try_starts(next, end, found)) return false;
  tried.insert(tried.erase(touched, span), joined);
  return true;
}

}  // namespace statelane::scan
