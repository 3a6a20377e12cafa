#include "scan/greedy/matcher.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "scan/database/distance.h"
#include "scan/decide/pcre2_pattern.h"
#include "scan/greedy/backtracker.h"
#include "scan/greedy/best_match.h"
#include "scan/greedy/forward_rules.h"
#include "scan/greedy/forward_search.h"
#include "scan/greedy/shape.h"
#include "support/heartbeat.h"

namespace statelane::scan {
namespace {

u64 saturated_sum(u64 a, u64 b) { return a > kNowhere - b ? kNowhere : a + b; }

}  // namespace

struct Matcher::Shared {
  // A pattern's tree, until the next is parsed.
  syntax::Parsed parse(const Pattern& pattern) {
    forest.clear_trees();
    return syntax::parse(pattern.text, pattern.flags, forest);
  }

  syntax::Forest forest;
  std::vector<greedy::Frame> stack;
};

// Chooses the starts to try, and has the backtracker or PCRE2 try each.
class Matcher::Rule {
 public:
  Rule(Pattern pattern, bool groups, bool forward, Shared& shared) : pattern_(std::move(pattern)) {
    syntax::Parsed parsed = shared.parse(pattern_);
    if (distance_of(pattern_) != 0) {
      best_ = std::make_unique<greedy::BestMatch>(pattern_, shared.forest.trees(), parsed);
      history_ = best_->history();
      return;
    }
    const greedy::Shape shape = greedy::shape_of(shared.forest.trees(), parsed.root);
    const u32 saved = groups ? parsed.groups : 0;
    spans_.assign(saved + 1, {kNowhere, kNowhere});
    names_ = std::move(parsed.names);
    if (parsed.has_previous_end) chain_gap_ = shape.behind;
    const bool foreign = shape.foreign || chain_gap_;
    // PCRE2 looks at whole characters.
    history_ = shape.behind + (foreign && parsed.utf8 ? 4 : 0);
    first_ = shape.first;
    openings_ = shape.shortest == 0 ? ByteSet::all() : shape.first;
    if (parsed.utf8) openings_ &= ~ByteSet::range(0x80, 0xBF);
    if (foreign) {
      pcre2_.emplace(pattern_);
    } else {
      backtracker_.emplace(greedy::compile_program(shared.forest.trees(), parsed.root, saved),
                           shared.stack);
      if (forward && can_search_forward(pattern_)) {
        forward_ = std::make_unique<greedy::ForwardSearch>(pattern_, shared.forest.trees(),
                                                           parsed.root, openings_, *backtracker_);
      }
    }
  }

  Outcome next(u64 input, const Excerpt& excerpt, Cursor& cursor, u64 last_start) {
    if (best_) return next_best(input, excerpt, cursor, last_start);
    if (chain_gap_ && cursor.previous_end != 0) {
      last_start = std::max(last_start, cursor.previous_end + *chain_gap_);
    }
    if (cursor.at > last_start || cursor.at == kNowhere) return Outcome::none;
    if (cursor.at < excerpt.offset) return Outcome::needs_earlier;
    prepare(input, excerpt, cursor);
    const u64 last = std::min(last_start, pattern_.max_offset);
    Outcome outcome = Outcome::none;
    while (outcome == Outcome::none) {
      if (forward_ && !cursor.after_empty) {
        outcome = forward_->next(excerpt, cursor.at, last, spans_);
        break;
      }
      if (!find_start(excerpt, cursor, last)) break;
      if (++attempts_ % 256 == 0) heartbeat();
      outcome = attempt(excerpt, cursor);
      if (outcome == Outcome::match && awaits_letter(excerpt)) outcome = Outcome::needs_more;
      if (outcome == Outcome::none) outcome = pass_start(excerpt, cursor);
    }
    latest_ = cursor;
    if (outcome == Outcome::none) cursor.skip_to(saturated_sum(last_start, 1));
    if (outcome == Outcome::match) {
      const Span match = spans_.front();
      cursor = {match.end, match.start == match.end, chain_gap_ ? match.end : 0};
      if (has(pattern_.flags, Flags::first_only)) cursor.skip_to(kNowhere);
    }
    return outcome;
  }

  [[nodiscard]] std::span<const Span> spans() const noexcept {
    return best_ ? std::span(&best_->span(), 1) : std::span<const Span>(spans_);
  }
  [[nodiscard]] std::optional<u32> distance() const noexcept {
    return best_ ? std::optional(best_->distance()) : std::nullopt;
  }
  [[nodiscard]] std::span<const syntax::GroupName> names() const noexcept { return names_; }
  [[nodiscard]] u64 history() const noexcept { return history_; }

 private:
  [[nodiscard]] bool is_word() const noexcept { return has(pattern_.flags, kWholeWords); }
  // Whether the character after the last match is not all there yet, and may be a letter.
  [[nodiscard]] bool awaits_letter(const Excerpt& excerpt) const noexcept {
    return is_word() && spans().front().end >= start_of_cut_character(excerpt);
  }

  Outcome next_best(u64 input, const Excerpt& excerpt, Cursor& cursor, u64 last_start) {
    while (true) {
      const Outcome outcome = best_->next(input, excerpt, cursor, last_start);
      if (outcome != Outcome::match || !is_word() ||
          !(has_wide_letter_before(excerpt, best_->span().start) ||
            has_wide_letter_at(excerpt, best_->span().end))) {
        return outcome;
      }
    }
  }

  // Drops what was learned about other text, or under stricter demands.
  void prepare(u64 input, const Excerpt& excerpt, const Cursor& cursor) noexcept {
    const bool moved = input != input_ || excerpt.offset != offset_;
    if (forward_ && (moved || excerpt.end() != end_ || excerpt.ends_input != ends_input_)) {
      forward_->forget();
    }
    if (moved) {
      if (pcre2_) pcre2_->begin();
      if (backtracker_) backtracker_->begin();
    } else if (backtracker_ && (cursor < latest_ || excerpt.end() < end_)) {
      backtracker_->forget();
    }
    input_ = input;
    offset_ = excerpt.offset;
    end_ = excerpt.end();
    ends_input_ = excerpt.ends_input;
  }

  // Moves the cursor to a start that is worth an attempt. False if there is none up to `last`.
  bool find_start(const Excerpt& excerpt, Cursor& cursor, u64 last) const noexcept {
    const u64 stop = std::min(saturated_sum(last, 1), excerpt.end());
    u64 at = cursor.at;
    while (at < stop && !openings_.has(excerpt.bytes[at - excerpt.offset])) ++at;
    cursor.skip_to(at);
    return at <= last && (at <= excerpt.end() || !excerpt.ends_input);
  }

  Outcome attempt(const Excerpt& excerpt, const Cursor& cursor) {
    const u64 start = cursor.at;
    if (start >= excerpt.end() && !excerpt.ends_input) return Outcome::needs_more;
    // Only a longer match can follow an empty one at the same start.
    if (cursor.after_empty && start < excerpt.end() &&
        !first_.has(excerpt.bytes[start - excerpt.offset])) {
      return Outcome::none;
    }
    const u64 least = std::max<u64>(pattern_.min_length, cursor.after_empty ? 1 : 0);
    const greedy::Demands demands{std::max(pattern_.min_offset, saturated_sum(start, least)),
                                  pattern_.max_offset, is_word() ? &excerpt : nullptr};
    if (is_word() && has_wide_letter_before(excerpt, start)) return Outcome::none;
    if (demands.min_end > demands.max_end) return Outcome::none;
    if (demands.min_end > excerpt.end() && excerpt.ends_input) return Outcome::none;
    if (backtracker_) return backtracker_->attempt(excerpt, start, demands, spans_);
    if (excerpt.offset != 0 && start - excerpt.offset < history_) return Outcome::needs_earlier;
    const auto judge = [&](Span match) { return demands.met_by(match.end); };
    pcre2_->set_previous_end(cursor.previous_end);
    return pcre2_->attempt(excerpt, start, judge, spans_);
  }

  // No match starts at the cursor. After an empty match, a CRLF is passed as a whole.
  Outcome pass_start(const Excerpt& excerpt, Cursor& cursor) const noexcept {
    const std::string_view rest = text_of(excerpt.bytes.subspan(cursor.at - excerpt.offset));
    const bool whole_crlf = cursor.after_empty && has(pattern_.flags, Flags::crlf);
    if (whole_crlf && rest == "\r" && !excerpt.ends_input) return Outcome::needs_more;
    cursor.skip_to(cursor.at + (whole_crlf && rest.starts_with("\r\n") ? 2 : 1));
    return Outcome::none;
  }

  Pattern pattern_;
  std::vector<syntax::GroupName> names_;
  u64 history_ = 0;
  std::optional<u64> chain_gap_;  // with \G: how far after it a match may start
  ByteSet first_;                 // what a match that is not empty starts with
  ByteSet openings_;
  std::optional<greedy::Backtracker> backtracker_;
  std::unique_ptr<greedy::ForwardSearch> forward_;
  std::optional<Pcre2Pattern> pcre2_;
  std::unique_ptr<greedy::BestMatch> best_;  // it does all for a pattern with a distance
  std::vector<Span> spans_;
  u32 attempts_ = 0;

  // Of the last call.
  u64 input_ = 0;
  u64 offset_ = 0;
  u64 end_ = 0;
  bool ends_input_ = true;
  Cursor latest_;
};

Pattern locator(Pattern pattern, u32 index) {
  const u32 kept = static_cast<u32>(pattern.flags) & ~static_cast<u32>(Flags::first_only);
  pattern.flags = static_cast<Flags>(kept) | Flags::starts;
  pattern.id = index;
  return pattern;
}

void check_matchable(const Pattern& pattern) {
  syntax::Forest forest;
  const syntax::Parsed parsed = syntax::parse(pattern.text, pattern.flags, forest);
  if (distance_of(pattern) != 0) return;
  if (parsed.has_previous_end || greedy::shape_of(forest.trees(), parsed.root).foreign) {
    static_cast<void>(Pcre2Pattern(pattern));
  }
}

Matcher::Matcher(std::size_t rules, std::function<Pattern(u32)> pattern_of, bool groups,
                 std::vector<u32> forward)
    : pattern_of_(std::move(pattern_of)),
      groups_(groups),
      forward_(std::move(forward)),
      lengths_(rules, kUnknown),
      rules_(rules),
      shared_(std::make_unique<Shared>()) {
  for (const u32 rule : forward_) lengths_[rule] = 0;
}

Matcher::Matcher(Matcher&& other) noexcept = default;
Matcher& Matcher::operator=(Matcher&& other) noexcept = default;
Matcher::~Matcher() = default;

void Matcher::begin() noexcept {
  constexpr std::size_t kFramesToKeep = 1 << 16;
  if (shared_->stack.capacity() > kFramesToKeep) shared_->stack = std::vector<greedy::Frame>();
  ++input_;
}

Outcome Matcher::next(u32 rule, const Excerpt& excerpt, Cursor& cursor, u64 last_start) {
  return compiled(rule).next(input_, excerpt, cursor, last_start);
}

std::span<const Span> Matcher::spans(u32 rule) const noexcept { return rules_[rule]->spans(); }

std::optional<u32> Matcher::distance(u32 rule) const noexcept { return rules_[rule]->distance(); }

std::span<const syntax::GroupName> Matcher::names(u32 rule) { return compiled(rule).names(); }

u64 Matcher::history(u32 rule) { return compiled(rule).history(); }

u32 Matcher::measure(u32 rule) {
  const Pattern pattern = pattern_of_(rule);
  const syntax::Parsed parsed = shared_->parse(pattern);
  const greedy::Shape shape = greedy::shape_of(shared_->forest.trees(), parsed.root);
  const bool fixed = shape.plain && shape.shortest == shape.longest && shape.longest < kUnknown &&
                     !(groups_ && parsed.groups != 0) && !parsed.has_previous_end &&
                     !has(pattern.flags, Flags::first_only | Flags::prefilter) &&
                     distance_of(pattern) == 0;
  return lengths_[rule] = fixed ? static_cast<u32>(shape.longest) : 0;
}

Matcher::Rule& Matcher::compiled(u32 rule) {
  if (!rules_[rule]) [[unlikely]] {
    const bool forward = std::ranges::find(forward_, rule) != forward_.end();
    rules_[rule] = std::make_unique<Rule>(pattern_of_(rule), groups_, forward, *shared_);
  }
  return *rules_[rule];
}

std::string limit_message() {
  return "the pattern reached the work limit for backtracking, so matches may be missing";
}

}  // namespace statelane::scan
