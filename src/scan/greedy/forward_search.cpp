#include "scan/greedy/forward_search.h"

#include <algorithm>

#include "support/heartbeat.h"

namespace statelane::scan::greedy {
namespace {

// Rough costs in nanoseconds, from profiles of the benchmark `patterns`. A byte that the DFA reads
// costs about one.
constexpr u64 kAttemptCost = 12;
constexpr u64 kBacktrackerStepCost = 4;
// Below this waste for each byte, a Scanner has little to save.
constexpr double kWorthScanning = 0.1;
// About what it costs to compile one pattern and plan a Scanner for it.
constexpr u64 kWasteBetweenReviews = 100'000;
// Scanning ahead may lose this much at first, and save up this much for the Scanner's learning.
constexpr double kFirstScanCredit = 300'000;
constexpr double kMostScanCredit = 3'000'000;
// After scanning ahead has lost time, up to this many times as much is wasted before it is tried
// again. The ratio starts at 0, since the first losses are mostly the Scanner's setting up.
constexpr double kMostRetryRatio = 16;

constexpr u64 kBytesBetweenHeartbeats = 256 << 10;

// The bytes that the DFA may read in vain: at first, and for each byte passed.
constexpr std::int64_t kFirstAllowance = 1 << 16;
constexpr std::int64_t kAllowancePerByte = 8;

// The run that every match starts with, if there is one. Only saves of groups may come before it.
const Step* leading_run_of(const Program& program) {
  const Step* step = &program.steps[program.entry];
  while (step->op == Op::save && step->turn != step->item) step = &program.steps[step->next];
  return is_run(step->op) ? step : nullptr;
}

// Whether the program is one greedy run over a class of bytes, as \w+ and .{1,4000} are.
bool is_lone_run(const Program& program) {
  const Step& step = program.steps[program.entry];
  return is_run(step.op) && step.op != Op::lazy_run && !program.classes[step.item].wide() &&
         program.steps[step.next].op == Op::accept;
}

}  // namespace

ForwardSearch::ForwardSearch(Pattern pattern, const syntax::Trees& trees, const syntax::Node& root,
                             const ByteSet& openings, Backtracker& backtracker)
    : pattern_(std::move(pattern)),
      backtracker_(backtracker),
      filter_(trees, root, backtracker.program(), openings, choose_kernels()),
      leading_run_(leading_run_of(backtracker.program())),
      is_lone_run_(is_lone_run(backtracker.program())),
      dfa_allowance_(kFirstAllowance),
      review_at_(kWasteBetweenReviews) {
  if (is_lone_run_ || !ForwardDfa::can_run(backtracker.program())) return;
  if (std::optional<Columns> columns = Columns::of(backtracker.program())) {
    dfa_.emplace(backtracker.program(), std::move(*columns), choose_kernels());
  }
}

void ForwardSearch::forget() noexcept {
  filter_.forget();
  known_run_ = {};
  must_scan_ahead_ = false;
  if (regions_) regions_->forget();
}

// One vector test finds the end of a word, where the DFA would mispredict a branch.
inline Outcome ForwardSearch::take_run(const Excerpt& excerpt, std::size_t at, Span& match) {
  const Step& run = *leading_run_;
  const std::size_t size = excerpt.bytes.size();
  const std::size_t longest = run.max == syntax::kUnbounded ? size + 1 : at + run.max;
  const std::size_t end =
      backtracker_.program().classes[run.item].skip(excerpt.bytes, at, std::min(longest, size));
  if (end == size && end < longest && !excerpt.ends_input) return Outcome::needs_more;
  match = {excerpt.offset + at, excerpt.offset + end};
  return end - at >= run.min ? Outcome::match : Outcome::none;
}

inline Outcome ForwardSearch::attempt(const Excerpt& excerpt, std::size_t at,
                                      std::span<Span> spans) {
  if (is_lone_run_) return take_run(excerpt, at, spans.front());
  if (!dfa_ || dfa_allowance_ < 0 || (at == 0 && excerpt.offset != 0)) [[unlikely]] {
    return backtrack(excerpt, at, spans);
  }
  const ForwardDfa::Result result = dfa_->attempt(excerpt.bytes, excerpt.ends_input, at);
  const std::size_t in_vain = result.reached - (result.outcome == Outcome::match ? result.end : at);
  if (result.outcome == Outcome::limit) [[unlikely]] {
    dfa_.reset();
    return backtrack(excerpt, at, spans);
  }
  if (result.outcome == Outcome::needs_more) return result.outcome;
  dfa_allowance_ -= static_cast<std::int64_t>(in_vain);
  if (result.outcome == Outcome::none) wasted_ += kAttemptCost + in_vain;
  spans.front() = {excerpt.offset + at, excerpt.offset + result.end};
  return result.outcome;
}

// Returns Outcome::none with `at` from `stop` on, or earlier if a review is due.
inline Outcome ForwardSearch::try_starts(const Excerpt& excerpt, std::size_t& at, std::size_t stop,
                                         std::span<Span> spans) {
  std::size_t from = at;
  const auto pass_to = [&](std::size_t offset) {
    passed_ += offset - from;
    dfa_allowance_ += kAllowancePerByte * static_cast<std::int64_t>(offset - from);
    from = offset;
  };
  while (wasted_ < review_at_) {
    at = filter_.next(excerpt.bytes, at, stop);
    pass_to(at);
    if (at >= stop) break;
    const Outcome outcome = attempt(excerpt, at, spans);
    if (outcome == Outcome::match) pass_to(spans.front().end - excerpt.offset);
    if (outcome != Outcome::none) return outcome;
    at = leading_run_ != nullptr ? start_after_failure(excerpt.bytes, at) : at + 1;
  }
  pass_to(at);
  return Outcome::none;
}

Outcome ForwardSearch::next(const Excerpt& excerpt, u64& start, u64 last, std::span<Span> spans) {
  // A start at the end of the excerpt can be tried only if the input ends there.
  const u64 stop = std::min(last, excerpt.end() - (excerpt.ends_input ? 0 : 1)) + 1;
  while (start < stop && (excerpt.ends_input || !excerpt.bytes.empty())) {
    if (wasted_ >= review_at_) [[unlikely]]
      review_waste();
    if (start - last_heartbeat_ >= kBytesBetweenHeartbeats) [[unlikely]] {
      last_heartbeat_ = start;
      heartbeat();
    }
    Span starts{start, start + kBytesBetweenHeartbeats};
    bool scanned = false;
    if (scans_ahead_ || must_scan_ahead_) {
      if (!regions_ || !regions_->knows(start)) scan_ahead(excerpt, start);
      scanned = regions_ && regions_->knows(start);
      if (scanned) starts = regions_->next(start);
    }
    std::size_t at = starts.start - excerpt.offset;
    const Outcome outcome =
        try_starts(excerpt, at, std::min(starts.end, stop) - excerpt.offset, spans);
    start = excerpt.offset + at;
    if (outcome == Outcome::limit && !scanned && !must_scan_ahead_) {
      // The work may have gone into starts that a scan can rule out.
      must_scan_ahead_ = true;
      backtracker_.begin();
    } else if (outcome != Outcome::none) {
      return outcome;
    }
  }
  return start <= last && !excerpt.ends_input ? Outcome::needs_more : Outcome::none;
}

Outcome ForwardSearch::backtrack(const Excerpt& excerpt, std::size_t at, std::span<Span> spans) {
  const u64 before = backtracker_.spent();
  const Outcome outcome = backtracker_.attempt(excerpt, excerpt.offset + at, {}, spans);
  if (outcome == Outcome::none) {
    wasted_ += kAttemptCost + kBacktrackerStepCost * (backtracker_.spent() - before);
  }
  return outcome;
}

// If \w+@ fails at the start of a word, it fails all through that word, since a later start offers
// the rest of the pattern only ends that it has tried. So does \w{8,13} in a word that is too
// short.
std::size_t ForwardSearch::start_after_failure(Bytes text, std::size_t at) noexcept {
  const CharClass& members = backtracker_.program().classes[leading_run_->item];
  if (members.size_at(text, at) == 0) return at + 1;
  if (at < known_run_.start || at >= known_run_.end) {
    known_run_ = {at, members.skip(text, at, text.size())};
  }
  if (leading_run_->max == syntax::kUnbounded) return known_run_.end;
  const Bytes run = text.subspan(at, known_run_.end - at);
  std::size_t count = run.size();
  if (members.wide() && count < std::size_t{4} * leading_run_->min) {
    count -= std::ranges::count_if(run, utf8::is_continuation);
  }
  return count < leading_run_->min ? known_run_.end : at + 1;
}

void ForwardSearch::review_waste() {
  heartbeat();
  if (!scans_ahead_) {
    waste_per_byte_ = static_cast<double>(wasted_) / static_cast<double>(passed_ + 1);
    scans_ahead_ = waste_per_byte_ > kWorthScanning;
    scan_credit_ = kFirstScanCredit;
  }
  wasted_ = passed_ = 0;
  review_at_ = kWasteBetweenReviews;
}

void ForwardSearch::scan_ahead(const Excerpt& excerpt, u64 start) {
  using Clock = RegionScan::Clock;
  using Nanoseconds = std::chrono::duration<double, std::nano>;
  try {
    if (!regions_) regions_ = std::make_unique<RegionScan>(pattern_);
  } catch (const PatternError&) {
    // With starts, the pattern is too large for a Scanner.
    scans_ahead_ = false;
    review_at_ = kNowhere;
    return;
  }
  const Clock::time_point before = Clock::now();
  const Clock::time_point deadline =
      must_scan_ahead_ ? Clock::time_point::max()
                       : before + std::chrono::ceil<Clock::duration>(Nanoseconds(scan_credit_));
  const u64 settled = regions_->scan(excerpt, start, deadline);
  const double saved =
      waste_per_byte_ * static_cast<double>(settled) - Nanoseconds(Clock::now() - before).count();
  scan_credit_ = std::min(scan_credit_ + saved, kMostScanCredit);
  if (scan_credit_ > 0 && settled != 0) return;
  scans_ahead_ = false;
  wasted_ = passed_ = 0;
  const double lost = kFirstScanCredit - std::min(scan_credit_, 0.0);
  review_at_ = kWasteBetweenReviews + static_cast<u64>(retry_ratio_ * lost);
  retry_ratio_ = std::min(2 * retry_ratio_ + 0.5, kMostRetryRatio);
}

}  // namespace statelane::scan::greedy
