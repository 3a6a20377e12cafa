#include "scan/filter/hot_filter.h"

namespace statelane::scan {

using State = automata::AhoCorasick::State;

Slices HotFilter::build(std::span<const Key> keys, const Columns& columns, Bytes sample,
                        std::size_t budget) {
  std::vector<std::array<u8, Key::kMaxSize>> store;
  std::vector<Bytes> strings;
  store.reserve(keys.size());
  strings.reserve(keys.size());
  for (const Key& key : keys) {
    std::copy(key.columns.begin(), key.columns.end(), store.emplace_back().begin());
    strings.emplace_back(store.back().data(), key.literal);
    overlap_ = std::max<std::size_t>(overlap_, key.literal - 1);
    if (ends_slice(strings.size())) co_yield {};
  }
  for (Slices building = automaton_.build(strings); building.advance();) co_yield {};
  for (Slices building = table_.build(automaton_, sample, budget); building.advance();) co_yield {};
  keys_.reserve(keys.size());
  for (const u32 index : automaton_.order()) {
    keys_.emplace_back(keys[index], columns);
    if (ends_slice(keys_.size())) co_yield {};
  }
  ids_.resize(kMaxWindow + kPadding);
}

// `state` is the one after the byte at `last`.
void HotFilter::compare(Bytes window, std::size_t last, State state, Hits& hits) const {
  for (state = automaton_.output(state); state != 0;
       state = automaton_.output(automaton_.fail(state))) {
    const std::size_t at = last + 1 - automaton_.depth(state);
    if (at >= window.size()) return;
    const auto first = load<u64>(window.data() + at);
    const auto second = load<u64>(window.data() + at + 8);
    const u32 end = automaton_.first_string(state + 1);
    u32 i = automaton_.first_string(state);
    Hit* out = hits.room_for(end - i);
    for (; i < end; ++i) {
      *out = {keys_[i].target.what, keys_[i].target.shift + static_cast<int>(at)};
      out += std::size_t{keys_[i].matches(first, second)};
    }
    hits.grow_to(out);
  }
}

std::size_t HotFilter::scan(const Kernels& kernels, Bytes window, Candidates& candidates,
                            Hits& hits) {
  const Bytes text(window.data(), window.size() + overlap_);
  table_.walk(text, ids_.data());
  const std::size_t count = kernels.not_positive(ids_.data(), text.size(), candidates);
  const auto visit = [&](std::size_t at, State state) { compare(window, at, state, hits); };
  std::size_t repaired = 0;
  for (const std::size_t at : std::span(candidates.offsets).first(count)) {
    if (at < repaired) continue;
    if (ids_[at] < 0) {
      visit(at, table_.state_of(ids_[at]));
    } else {
      repaired = table_.repair(automaton_, text, ids_.data(), at, visit);
    }
  }
  return count;
}

}  // namespace statelane::scan
