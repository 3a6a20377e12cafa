#include "simulate/lazy_dfa.h"

namespace statelane::simulate {

LazyDfa::LazyDfa(BitNfa& nfa, bool has_assertions)
    : nfa_(nfa),
      class_of_(nfa.classes().class_of.data()),
      width_(static_cast<u32>(nfa.classes().examples.size())),
      has_assertions_(has_assertions) {}

LazyDfa::State LazyDfa::enter(std::span<const u32> states, bool searching, const Subject& subject,
                              std::size_t at) {
  const bool side_counts = has_assertions_ && (searching || !states.empty());
  const u32 side = side_counts ? static_cast<u32>(syntax::side_before(subject.bytes, at)) : 0;
  key_.assign(1, side << 1 | u32{searching});
  for (const u32 state : states) key_.push_back(state);
  if (const auto found = states_.find(key_); found != states_.end()) return found->second;

  // In an order that leaves the DFA whole if an allocation fails.
  const State state{static_cast<u32>(keys_.size()) * width_};
  table_.resize((keys_.size() + 1) * width_, kUnbuilt);
  if (keys_.size() == keys_.capacity()) keys_.reserve(2 * keys_.size() + 8);
  keys_.push_back(&states_.emplace(key_, state).first->first);
  constexpr std::size_t kMapEntryBytes = 80;
  key_bytes_ += key_.size() * sizeof(char32_t) + kMapEntryBytes;
  return state;
}

void LazyDfa::list(State state, std::vector<u32>& states) const {
  states.insert(states.end(), key_of(state).begin() + 1, key_of(state).end());
}

LazyDfa::Move LazyDfa::step(State state, const Subject& subject, std::size_t at) {
  const std::size_t cell = static_cast<u32>(state) + class_of_[subject.bytes[at]];
  if (table_[cell] != kUnbuilt) return {State{table_[cell] & ~kAccepts}, table_[cell] >= kAccepts};

  const Key& key = key_of(state);
  const bool searching = (key.front() & 1) != 0;
  nfa_.clear();
  for (std::size_t i = 1; i < key.size(); ++i) nfa_.add(key[i]);
  if (searching) nfa_.add(0);
  const BitNfa::Closure closure = nfa_.close(subject, at);
  nfa_.consume(subject.bytes[at]);
  listed_.clear();
  nfa_.list(listed_);
  const State next = enter(listed_, searching, subject, at + 1);
  if (!closure.looked_far) table_[cell] = static_cast<u32>(next) | (closure.accepts ? kAccepts : 0);
  ++built_;
  return {next, closure.accepts};
}

ByteSet LazyDfa::loops(State state) const noexcept {
  const u32 row = static_cast<u32>(state);
  ByteSet bytes;
  for (unsigned byte = 0; byte < 256; ++byte) {
    if (table_[row + class_of_[byte]] == row) bytes.add(static_cast<u8>(byte));
  }
  return bytes;
}

void LazyDfa::clear() noexcept {
  table_ = std::vector<u32>();
  keys_ = std::vector<const Key*>();
  states_.clear();
  key_bytes_ = 0;
}

}  // namespace statelane::simulate
