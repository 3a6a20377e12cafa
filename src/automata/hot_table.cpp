#include "automata/hot_table.h"

#include <algorithm>
#include <numeric>

namespace statelane::automata {
namespace {

using State = AhoCorasick::State;

constexpr HotTable::Id kUnset = 32767;
constexpr std::size_t kLanes = 8;

// The visits that the sample makes to each state, plus those that its bytes would make in any
// order. No state gets less than its children, or than the states that fail to it.
Slices weigh(const AhoCorasick& automaton, Bytes sample, std::vector<float>& weights) {
  std::vector<float> shares(automaton.classes(), 1e-4F);
  for (const u8 byte : sample)
    shares[automaton.class_of(byte)] += 1 / static_cast<float>(sample.size());
  weights.assign(automaton.size(), static_cast<float>(sample.size()));
  for (State state = 0; state < automaton.size(); ++state) {
    for (State child = automaton.first_child(state); child < automaton.first_child(state + 1);
         ++child) {
      weights[child] = std::max(1e-20F, weights[state] * shares[automaton.label(child)]);
    }
  }
  State now = 0;
  for (std::size_t at = 0; at < sample.size(); ++at) {
    now = automaton.next(now, automaton.class_of(sample[at]));
    ++weights[now];
    if (ends_slice(at)) co_yield {};
  }
  for (auto state = static_cast<State>(automaton.size()); state-- > 0;) {
    for (State child = automaton.first_child(state); child < automaton.first_child(state + 1);
         ++child) {
      weights[state] = std::max(weights[state], weights[child]);
    }
    weights[automaton.fail(state)] = std::max(weights[automaton.fail(state)], weights[state]);
  }
}

// The `count` heaviest states, heaviest first, by a counting sort on each weight's logarithm. It is
// stable, so a state comes after its parent and the state that it fails to.
std::vector<State> heaviest(std::span<const float> weights, std::size_t count) {
  constexpr u32 kRanks = 2048;
  const auto rank = [](float weight) { return kRanks - 1 - (std::bit_cast<u32>(weight) >> 20); };
  std::vector<u32> firsts(kRanks + 1);
  for (const float weight : weights) ++firsts[rank(weight) + 1];
  std::partial_sum(firsts.begin(), firsts.end(), firsts.begin());
  std::vector<State> states(count);
  for (State state = 0; state < weights.size(); ++state) {
    if (const u32 place = firsts[rank(weights[state])]++; place < count) states[place] = state;
  }
  return states;
}

}  // namespace

void HotTable::number(const AhoCorasick& automaton, std::span<const State> by_use) {
  negatives_ = std::count_if(by_use.begin(), by_use.end(),
                             [&](State state) { return automaton.output(state) != 0; });
  states_.resize(by_use.size() + 1);
  ids_.resize(automaton.size());
  Id plain = 0;
  Id with_output = 0;
  for (const State state : by_use) {
    ids_[state] = automaton.output(state) != 0 ? --with_output : ++plain;
    states_[negatives_ + ids_[state]] = state;
  }
}

void HotTable::fill_column(const AhoCorasick& automaton, std::span<const State> hot,
                           Id* column) const noexcept {
  if (column[ids_[0]] == kUnset) column[ids_[0]] = ids_[0];
  column[0] = column[ids_[0]];
  for (const State state : hot) {
    Id& cell = column[ids_[state]];
    cell = cell == kUnset ? column[ids_[automaton.fail(state)]] : cell;
  }
}

Slices HotTable::build(const AhoCorasick& automaton, Bytes sample, std::size_t budget) {
  std::vector<float> weights;
  for (Slices weighing = weigh(automaton, sample, weights); weighing.advance();) co_yield {};
  const std::size_t fitting = std::max<std::size_t>(1, budget / sizeof(Id) / automaton.classes());
  const std::vector<State> hot =
      heaviest(weights, std::min({automaton.size(), fitting, std::size_t{kUnset - 1}}));
  number(automaton, hot);
  co_yield {};

  cells_.assign(automaton.classes() * states_.size(), kUnset);
  const auto column = [&](std::size_t byte_class) {
    return cells_.data() + byte_class * states_.size() + negatives_;
  };
  for (unsigned byte = 0; byte < 256; ++byte) columns_[byte] = column(automaton.class_of(byte));
  for (const State state : hot) {
    for (State child = automaton.first_child(state); child < automaton.first_child(state + 1);
         ++child) {
      column(automaton.label(child))[ids_[state]] = ids_[child];
    }
  }
  for (std::size_t byte_class = 0; byte_class < automaton.classes(); ++byte_class) {
    co_yield {};
    fill_column(automaton, hot, column(byte_class));
  }
}

HotTable::State HotTable::next(const AhoCorasick& automaton, State state, u8 byte) const noexcept {
  const u8 byte_class = automaton.class_of(byte);
  for (;; state = automaton.fail(state)) {
    if (const Id id = ids_[state]; id != 0 && columns_[byte][id] != 0)
      return state_of(columns_[byte][id]);
    for (State child = automaton.first_child(state); child < automaton.first_child(state + 1);
         ++child) {
      if (automaton.label(child) == byte_class) return child;
    }
  }
}

// With a constant length, one register addresses all lanes. None is near a power of two, at which
// the lanes would fight over the same cache sets.
template <std::size_t kLength>
std::size_t HotTable::walk_lanes(Bytes text, Id* ids, std::size_t from) const noexcept {
  const auto* const columns = columns_.data();
  for (; from + kLanes * kLength <= text.size(); from += kLanes * kLength) {
    std::array<std::ptrdiff_t, kLanes> lanes{};
    const u8* byte = text.data() + from;
    for (Id* id = ids + from; id != ids + from + kLength; ++id, ++byte) {
#pragma GCC unroll 8
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        lanes[lane] = columns[byte[lane * kLength]][lanes[lane]];
        id[lane * kLength] = static_cast<Id>(lanes[lane]);
      }
    }
    for (std::size_t lane = 0; lane < kLanes; ++lane) ids[from + lane * kLength] = 0;
  }
  return from;
}

void HotTable::walk(Bytes text, Id* ids) const noexcept {
  const std::size_t rest = walk_lanes<45>(text, ids, walk_lanes<677>(text, ids, 0));
  Id id = 0;
  for (std::size_t at = rest; at < text.size(); ++at) ids[at] = id = columns_[text[at]][id];
  if (rest < text.size()) ids[rest] = 0;
}

}  // namespace statelane::automata
