// The algorithm `sr`, state reordering. The first time that one of the n states is visited, its row
// is appended to a second table, where the state is called n + its position. Rows in that table use
// the new names, so a walk among them needs no map. In the paper's example of 7 states, the input
// visits 0, 6, 3, 1 and 5 in turn, and they become 7, 8, 9, 10 and 11.
//
// The paper finds the entries to rename by searching all moved rows, which is quadratic. Here the
// entries that name an unmoved state form a chain, and each is renamed once.

#include <utility>

#include "recognize/thesis/engines.h"

namespace statelane::recognize {
namespace {

class Reordering final : public DfaEngine {
 public:
  explicit Reordering(const Materials& materials)
      : DfaEngine(*materials.dfa, materials.coding),
        states_(static_cast<State>(dfa().states())),
        position_(states_, -1),
        waiting_(states_, kEndOfChain),
        rows_(std::make_unique_for_overwrite<State[]>(dfa().next.size())),
        chain_(std::make_unique_for_overwrite<u32[]>(dfa().next.size())) {}

  State walk(State from, Bytes units) override {
    return coding().wide() ? loop<u32>(from, units) : loop<u8>(from, units);
  }

  void count(Recognizer::Core core, Counters& sum) const override {
    if (core == Recognizer::Core::code) return;
    sum.steps += steps_;
    sum.first_visits += moved_.size();
    sum.misses += moved_.size();
    sum.copies += moved_.size();
    sum.hits += steps_ - moved_.size();
  }

  void show(std::vector<TraceArray>& arrays) const override {
    DfaEngine::show(arrays);
    arrays.push_back({"srMap", position_});
    const u32 columns = dfa().columns();
    arrays.push_back({"srTable", {rows_.get(), rows_.get() + moved_.size() * columns}, columns});
  }

 private:
  static constexpr u32 kEndOfChain = ~u32{0};

  template <class Unit>
  State loop(State from, Bytes units) {
    const std::ptrdiff_t columns = dfa().columns();
    const State states = states_;
    State state = position_[from] < 0 ? from : states + position_[from];
    std::size_t at = 0;
    for (; at < units.size() && state != Dfa::kNone; at += sizeof(Unit)) {
      if (state < states) [[unlikely]]
        state = move(state);
      const u32 column = coding().template column_at<Unit>(&units[at]);
      if (column == columns) [[unlikely]] {
        state = Dfa::kNone;
      } else {
        state = rows_[state * columns + (column - states * columns)];
      }
    }
    steps_ += at / sizeof(Unit);
    return state < states ? state : moved_[state - states];
  }

  // Returns its new name.
  [[gnu::noinline]] State move(State state) {
    const auto position = static_cast<State>(moved_.size());
    moved_.push_back(state);
    position_[state] = position;
    for (u32 entry = waiting_[state]; entry != kEndOfChain; entry = chain_[entry]) {
      rows_[entry] = states_ + position;
    }
    u32 entry = position * dfa().columns();
    for (State target : dfa().row(state)) {
      if (target != Dfa::kNone && position_[target] >= 0) {
        target = states_ + position_[target];
      } else if (target != Dfa::kNone) {
        chain_[entry] = std::exchange(waiting_[target], entry);
      }
      rows_[entry++] = target;
    }
    return states_ + position;
  }

  State states_;
  std::vector<State> position_;  // -1 until the state moves
  std::vector<State> moved_;     // by position
  std::vector<u32> waiting_;     // for each unmoved state, the first entry that names it
  std::unique_ptr<State[]> rows_;
  std::unique_ptr<u32[]> chain_;  // for each such entry, the next
  u64 steps_ = 0;
};

}  // namespace

std::unique_ptr<DfaEngine> make_reordering(const Materials& materials, Parameters& /*parameters*/) {
  return std::make_unique<Reordering>(materials);
}

}  // namespace statelane::recognize
