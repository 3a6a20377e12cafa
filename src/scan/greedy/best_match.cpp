#include "scan/greedy/best_match.h"

#include <algorithm>

#include "scan/database/distance.h"
#include "scan/database/simplify.h"

namespace statelane::scan::greedy {

BestMatch::BestMatch(const Pattern& pattern, const syntax::Trees& trees,
                     const syntax::Parsed& parsed)
    : pattern_(pattern), tolerance_(tolerance_of(pattern, parsed.utf8)) {
  syntax::Forest forest;
  const syntax::Node root = simplify(trees, parsed.root, {}, forest);
  nfa_ = simulate::symbol_nfa_of(forest.trees(), root, parsed.utf8);
  column_ = make_simulation(simulate::Simulation::Method::dynamic, nfa_, tolerance_);
  history_ = widened_facts(forest.trees(), root, tolerance_).reach_behind;
}

void BestMatch::prepare(u64 input, const Excerpt& excerpt) noexcept {
  const bool moved = input != input_ || excerpt.offset != offset_;
  if (moved) steps_ = 0;
  if (moved || excerpt.bytes.size() != subject_.size()) ++subject_.serial;
  subject_.bytes = excerpt.bytes;
  subject_.open = !excerpt.ends_input;
  input_ = input;
  offset_ = excerpt.offset;
}

bool BestMatch::is_better(u64 start, u32 errors) const noexcept {
  if (!distance_) return true;
  return start < span_.end &&
         (errors < *distance_ || (errors == *distance_ && start <= span_.start));
}

// Whether nothing from `offset` on can change the answer.
bool BestMatch::is_settled(u64 offset, u64 last_start) {
  if (offset > pattern_.max_offset) return true;
  if (!distance_ && offset <= last_start) return false;
  partials_.clear();
  column_->list(partials_);
  return std::ranges::none_of(partials_, [&](const simulate::Partial& partial) {
    return distance_ ? is_better(partial.start, partial.errors) : partial.start <= last_start;
  });
}

Outcome BestMatch::search(const Excerpt& excerpt, u64 from, u64 last_start) {
  // Each search reads on for as long as a better match may come, and the next reads that again.
  const u64 allowance = (u64{1} << 22) + 32 * excerpt.bytes.size();
  const Bytes text = excerpt.bytes;
  distance_.reset();
  column_->clear();
  for (std::size_t at = from - excerpt.offset; at <= text.size(); ++at) {
    if (tolerance_.characters && simulate::is_inside_character(text, at)) continue;
    const u64 offset = excerpt.offset + at;
    if (is_settled(offset, last_start)) return distance_ ? Outcome::match : Outcome::none;
    const bool cut_short = at == text.size() || (tolerance_.characters && at + 4 > text.size() &&
                                                 utf8::decode(text, at).size == 0);
    if (++steps_ > allowance) return Outcome::limit;
    column_->add({offset});
    const simulate::Simulation::Closure closure = column_->close(subject_, at);
    if (subject_.open && (cut_short || closure.unknown)) return Outcome::needs_more;
    if (closure.distance && is_better(closure.start, *closure.distance) &&
        offset >= pattern_.min_offset && offset - closure.start >= pattern_.min_length) {
      span_ = {closure.start, offset};
      distance_ = closure.distance;
    }
    consume_at(*column_, text, at, tolerance_.characters);
  }
  if (subject_.open) return Outcome::needs_more;
  return distance_ ? Outcome::match : Outcome::none;
}

Outcome BestMatch::next(u64 input, const Excerpt& excerpt, Cursor& cursor, u64 last_start) {
  if (cursor.at > last_start || cursor.at == kNowhere) return Outcome::none;
  if (cursor.at < excerpt.offset) return Outcome::needs_earlier;
  prepare(input, excerpt);
  const Outcome outcome = search(excerpt, cursor.at, last_start);
  if (outcome == Outcome::none) cursor.skip_to(std::min(last_start, kNowhere - 1) + 1);
  if (outcome == Outcome::match) {
    cursor.skip_to(has(pattern_.flags, Flags::first_only) ? kNowhere : span_.end);
  }
  return outcome;
}

}  // namespace statelane::scan::greedy
