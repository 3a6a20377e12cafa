#include "scan/fallback/start_filter.h"

#include <algorithm>

namespace statelane::scan {

std::optional<StartFilter> StartFilter::of(const simulate::SymbolNfa& nfa,
                                           simulate::Tolerance tolerance) {
  // A shorter string is its own probe, and is walked only where it matches.
  constexpr u32 kShortest = 65;
  const bool is_string =
      nfa.moves.empty() && nfa.states.back().accepts &&
      std::all_of(nfa.states.begin(), nfa.states.end() - 1,
                  [](const auto& state) { return state.consumes() && !state.accepts; });
  if (!is_string || nfa.size() - 1 < kShortest || tolerance.characters || !tolerance.edits)
    return std::nullopt;
  return StartFilter(nfa, tolerance.distance);
}

StartFilter::StartFilter(const simulate::SymbolNfa& nfa, u32 distance)
    : size_(nfa.size() - 1),
      distance_(distance),
      column_((size_ + 63) / 64),
      masks_(256 * column_.size()) {
  for (u32 position = 0; position < size_; ++position) {
    nfa.labels[nfa.states[size_ - 1 - position].label].low.for_each(
        [&](u8 byte) { masks_[byte * column_.size() + position / 64] |= u64{1} << position % 64; });
  }
}

int StartFilter::step(u8 byte) noexcept {
  const u64* masks = &masks_[byte * column_.size()];
  // How the cell above each word has changed. The top row is all zeros, since a match may end
  // anywhere.
  u64 grew = 0;
  u64 shrank = 0;
  u64 more = 0;
  u64 less = 0;
  for (Word& word : column_) {
    const u64 down = *masks | word.falls;
    const u64 equal = *masks++ | shrank;
    const u64 across = (((equal & word.rises) + word.rises) ^ word.rises) | equal;
    more = word.falls | ~(across | word.rises);
    less = word.rises & across;
    const u64 more_above = more << 1 | grew;
    word = {less << 1 | shrank | ~(down | more_above), more_above & down};
    grew = more >> 63;
    shrank = less >> 63;
  }
  const u32 last = (size_ - 1) % 64;
  return int(more >> last & 1) - int(less >> last & 1);
}

void StartFilter::examine(Bytes text, std::size_t from, std::size_t to) {
  // A match that starts within this much of the text's end may go on past it.
  const std::size_t longest = size_ + distance_;
  to = std::min<u64>(to, less_or_zero(text.size(), longest));
  from_ = from;
  possible_.assign(less_or_zero(to, from), false);
  if (possible_.empty()) return;
  std::ranges::fill(column_, Word{});
  std::int64_t errors = size_;
  for (std::size_t at = to + longest; at-- > from;) {
    errors += step(text[at]);
    if (at < to) possible_[at - from] = errors <= distance_;
  }
}

}  // namespace statelane::scan
