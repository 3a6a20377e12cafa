// The algorithm `sr`, state reordering. The first time that one of the n states is visited, its row
// is appended to a second table, where the state is called n + its position. Rows in that table use
// the new names, so a walk among them needs no map. In the paper's example of 7 states, the input
// visits 0, 6, 3, 1 and 5 in turn, and they become 7, 8, 9, 10 and 11.
//
// The paper finds the entries to rename by searching all moved rows, which is quadratic. Here the
// entries that name an unmoved state form a chain, and each is renamed once.
//
// `srp` adds the prefetching that the paper leaves as future work. Rows lie in the order of their
// first visits, so a walk that repeats an earlier one will soon need the rows a little further on.

#include <utility>

#include "recognize/thesis/engines.h"

namespace statelane::recognize {
namespace {

class Reordering final : public DfaEngine {
 public:
  // With `ahead` above 0, each step prefetches the row that lies so many places on.
  Reordering(const Materials& materials, u32 ahead)
      : DfaEngine(*materials.dfa, materials.coding),
        states_(static_cast<State>(dfa().states())),
        ahead_(std::size_t{ahead} * dfa().columns()),
        position_(states_, -1),
        waiting_(states_, kEndOfChain),
        rows_(std::make_unique_for_overwrite<State[]>(dfa().next.size() + ahead_)),
        chain_(std::make_unique_for_overwrite<u32[]>(dfa().next.size())) {}

  State walk(State from, Bytes units) override {
    if (ahead_ != 0)
      return coding().wide() ? loop<u32, true>(from, units) : loop<u8, true>(from, units);
    return coding().wide() ? loop<u32, false>(from, units) : loop<u8, false>(from, units);
  }

  bool observe(Bytes units, Observer& observer) override {
    const std::size_t columns = dfa().columns();
    State state = dfa().start;
    for (std::size_t at = 0; at < units.size() && state != Dfa::kNone; at += coding().unit_size()) {
      if (!observer.branch(Observer::Site::hit, position_[state] >= 0))
        observe_move(state, observer);
      const std::size_t entry =
          position_[state] * columns + observer.read_column(coding(), &units[at]);
      if (ahead_ != 0) observer.prefetch(&rows_, (entry + ahead_) * sizeof(State));
      observer.read(&rows_, entry * sizeof(State), sizeof(State));
      state = walk(state, units.subspan(at, coding().unit_size()));
    }
    return dfa().accepts_in(state);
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

  template <class Unit, bool kPrefetches>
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
        const State* const entry = &rows_[state * columns + (column - states * columns)];
        if (kPrefetches) __builtin_prefetch(entry + ahead_);
        state = *entry;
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

  // Moves the state, and reports what that reads and writes.
  void observe_move(State state, Observer& observer) {
    const std::size_t row_size = dfa().columns() * sizeof(State);
    const std::size_t row = moved_.size() * row_size;
    observer.read_item(moved_, moved_.size());
    observer.read_item(position_, state);
    observer.read_item(waiting_, state);
    for (u32 entry = waiting_[state];
         observer.branch(Observer::Site::in_range, entry != kEndOfChain); entry = chain_[entry]) {
      observer.read(&rows_, entry * sizeof(State), sizeof(State));
      observer.read(&chain_, entry * sizeof(u32), sizeof(u32));
    }
    observer.read(&dfa(), state * row_size, row_size);
    observer.read(&rows_, row, row_size);
    std::size_t entry = row;
    for (const State target : dfa().row(state)) {
      if (target != Dfa::kNone) observer.read_item(position_, target);
      if (observer.branch(Observer::Site::strategy,
                          target != Dfa::kNone && position_[target] < 0)) {
        observer.read_item(waiting_, target);
        observer.read(&chain_, entry, sizeof(u32));
      }
      entry += sizeof(u32);
    }
    move(state);
  }

  State states_;
  std::size_t ahead_;            // in entries
  std::vector<State> position_;  // -1 until the state moves
  std::vector<State> moved_;     // by position
  std::vector<u32> waiting_;     // for each unmoved state, the first entry that names it
  std::unique_ptr<State[]> rows_;
  std::unique_ptr<u32[]> chain_;  // for each such entry, the next
  u64 steps_ = 0;
};

}  // namespace

std::unique_ptr<DfaEngine> make_reordering(const Materials& materials, Parameters& /*parameters*/) {
  return std::make_unique<Reordering>(materials, 0);
}

std::unique_ptr<DfaEngine> make_prefetched_reordering(const Materials& materials,
                                                      Parameters& parameters) {
  return std::make_unique<Reordering>(
      materials, parameters.number("ahead", {1, 1024, 16, {}, "prefetching reaches only so far"}));
}

}  // namespace statelane::recognize
