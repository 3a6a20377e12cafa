#include "find/verifier.h"

#include <algorithm>
#include <queue>

#include "scan/database/distance.h"

namespace statelane::find {
namespace {

// The text that is first read on each side of a start. It doubles when that is not enough.
constexpr u64 kContext = 128;
// The starts that one call of the matcher tries, and the text that one write of a scan takes.
constexpr u64 kStartsAtOnce = u64{16} << 10;
constexpr u64 kScanChunk = u64{256} << 10;
// Past so many ranges of starts for one rule, they are joined across wider gaps.
constexpr std::size_t kMostRanges = 1 << 20;

struct ComesLater {
  bool operator()(const PatternMatch& a, const PatternMatch& b) const noexcept {
    return std::tie(a.span.start, a.span.end, a.rule) > std::tie(b.span.start, b.span.end, b.rule);
  }
};

// Ranges come by ascending end.
void append_range(std::vector<scan::Span>& ranges, scan::Span range, u64 joining_gap) {
  for (; !ranges.empty() && range.start <= ranges.back().end + joining_gap; ranges.pop_back())
    range.start = std::min(range.start, ranges.back().start);
  ranges.push_back(range);
}

}  // namespace

Verifier::Verifier(const search::Job& job, DocumentText& text)
    : job_(job), rules_(job.rules), text_(text), overlaps_(job), matcher_(job.matcher()) {}

void Verifier::add_starts(u32 rule, scan::Span range) {
  Search& search = searches_[rule];
  // A combination is reported once, where it first holds.
  if (rules_.traits(rule).combination) {
    if (search.starts.empty()) search.starts.push_back({range.end, range.end});
    return;
  }
  append_range(search.starts, range, search.joining_gap);
  if (search.starts.size() < kMostRanges) return;
  search.joining_gap *= 2;
  for (const scan::Span& each : std::exchange(search.starts, {}))
    append_range(search.starts, each, search.joining_gap);
}

const scan::Reach& Verifier::reach_of(u32 rule) {
  if (const auto known = reaches_.find(rule); known != reaches_.end()) return known->second;
  const Pattern pattern = rules_.pattern(rule);
  syntax::Forest forest;
  const syntax::Parsed parsed = syntax::parse(pattern.text, pattern.flags, forest);
  return reaches_
      .try_emplace(rule, scan::facts_of(pattern, forest.trees(), parsed),
                   scan::tolerance_of(pattern, parsed.utf8))
      .first->second;
}

void Verifier::add_candidate(u32 rule, u64 offset) {
  const scan::Reach& reach = reach_of(rule);
  if (reach.width() <= kContext)
    return add_starts(rule, {less_or_zero(offset, reach.width()), offset});
  // A match that starts before the last candidate covers that one too.
  const std::vector<scan::Span>& starts = searches_[rule].starts;
  const u64 floor = starts.empty() ? 0 : starts.back().end;
  for (u64 context = kContext;; context *= 2) {
    const u64 from = std::max(floor, less_or_zero(offset, context));
    const u64 start = from + reach.back(bytes_of(text_.between(from, offset)), offset - from, 0);
    if (start > from || from == floor) return add_starts(rule, {start, offset});
  }
}

void Verifier::scan_all() {
  if (!scanner_) scanner_.emplace(rules_.database());
  const auto note = [&](const Match& match) { add_starts(match.id, {match.start, match.end}); };
  Stream stream(rules_.database());
  for (u64 at = 0; at < text_.size(); at += kScanChunk)
    scanner_->write(stream, text_.between(at, std::min(at + kScanChunk, text_.size())), note);
  scanner_->close(stream, note);
  for (auto& [rule, search] : searches_) search.ends_in_ranges = !job_.may_read_past_end(rule);
}

scan::Outcome Verifier::attempt(u32 rule, scan::Cursor& cursor, u64 last_start) {
  u64 before = matcher_.history(rule) + 4;
  u64 after = kContext;
  while (true) {
    const u64 from = less_or_zero(cursor.at, before);
    const scan::Excerpt excerpt = text_.around(from, std::max(cursor.at, last_start) + after);
    const scan::Outcome outcome = matcher_.next(rule, excerpt, cursor, last_start);
    if (outcome == scan::Outcome::needs_earlier) {
      before = 2 * (before + less_or_zero(cursor.at, excerpt.offset));
    } else if (outcome == scan::Outcome::needs_more) {
      after = 2 * (after + less_or_zero(excerpt.end(), last_start));
    } else {
      return outcome;
    }
  }
}

// The matcher reports only the best of overlapping matches, so it is shown one site at a time.
scan::Outcome Verifier::attempt_sites(u32 rule, u64 length, scan::Cursor& cursor, u64 last_start) {
  while (cursor.at <= last_start && cursor.at + length <= text_.size()) {
    const u64 at = cursor.at++;
    const scan::Excerpt site{bytes_of(text_.between(at, at + length)), at};
    scan::Cursor within_site{at};
    if (matcher_.next(rule, site, within_site, at) == scan::Outcome::match)
      return scan::Outcome::match;
  }
  cursor.skip_to(last_start + 1);
  return scan::Outcome::none;
}

std::optional<PatternMatch> Verifier::next_match(u32 rule, Search& search) {
  search.state.rule = rule;
  scan::Cursor& cursor = search.state.cursor;
  while (search.next < search.starts.size() && cursor.at != scan::kNowhere) {
    const scan::Span range = search.starts[search.next];
    if (rules_.traits(rule).combination) {
      ++search.next;
      return PatternMatch{range, rule};
    }
    cursor.skip_to(range.start);
    const u64 last_start = std::min(range.end, cursor.at + kStartsAtOnce);
    const u64 site_length = overlaps_.site_length(rule);
    const scan::Outcome outcome = site_length == 0
                                      ? attempt(rule, cursor, last_start)
                                      : attempt_sites(rule, site_length, cursor, last_start);
    if (outcome == scan::Outcome::match) {
      const scan::Span span = matcher_.spans(rule).front();
      if (overlaps_.admit(search.state, span))
        return PatternMatch{span, rule, matcher_.distance(rule)};
      // A run such as N+ would otherwise be matched again from each of its bytes.
      if (search.ends_in_ranges &&
          overlaps_.is_exhausted(search.state, {range.start, range.end, rule}))
        ++search.next;
      continue;
    }
    search.limited = outcome == scan::Outcome::limit;
    if (search.limited) break;
    if (last_start == range.end) ++search.next;
  }
  return std::nullopt;
}

Next Verifier::report(const std::function<Next(const PatternMatch&)>& found,
                      const std::function<void(u32 rule)>& limited) {
  std::map<u32, Search> searches = std::exchange(searches_, {});
  matcher_.begin();
  // Each rule's next match waits here.
  std::priority_queue<PatternMatch, std::vector<PatternMatch>, ComesLater> waiting;
  const auto advance = [&](u32 rule, Search& search) {
    if (const std::optional<PatternMatch> match = next_match(rule, search)) waiting.push(*match);
    if (search.limited) limited(rule);
  };
  for (auto& [rule, search] : searches) advance(rule, search);
  while (!waiting.empty()) {
    const PatternMatch match = waiting.top();
    waiting.pop();
    if (found(match) == Next::stop) return Next::stop;
    advance(match.rule, searches.at(match.rule));
  }
  return Next::proceed;
}

}  // namespace statelane::find
