// A core runs a range of states. Its run() starts in one of them with some input left, and goes on
// until the input ends or the walk leaves the range. observe() does the same for an Observer.
#pragma once

#include <tuple>

#include "recognize/code/blocks.h"
#include "recognize/thesis/strategies.h"

namespace statelane::recognize {

// What every core has.
class Core {
 public:
  Core(const Layout& layout, std::span<const u32> order)
      : layout_(layout), places_(layout, order) {}

  [[nodiscard]] bool has(State state) const noexcept { return index_of(state) < layout_.count; }

  void count(Counters& sum) const {
    sum.steps += steps_;
    sum.reordered += places_.reordered();
  }
  void show(std::vector<TraceArray>& arrays) const {
    if (layout_.ordered) arrays.push_back(places_.array(layout_.prefix));
  }

 protected:
  [[nodiscard]] const Layout& layout() const noexcept { return layout_; }
  [[nodiscard]] const Places& places() const noexcept { return places_; }
  [[nodiscard]] u32 index_of(State state) const noexcept {
    return static_cast<u32>(state) - layout_.first;
  }
  [[nodiscard]] u64 steps() const noexcept { return steps_; }
  void add_steps(u64 steps) noexcept { steps_ += steps; }

 private:
  Layout layout_;
  Places places_;
  u64 steps_ = 0;
};

// Code that stays where it is, and so runs without help.
class LinkedCore : public Core {
 public:
  LinkedCore(const Dfa& dfa, const Coding& coding, const Layout& layout, std::span<const u32> order)
      : Core(layout, order), dfa_(dfa), coding_(coding), memory_(link(dfa)) {}

  [[nodiscard]] Stop run(State state, const u8* at, const u8* end) {
    const Stop stop = memory_.block(entries_[index_of(state)])(coding_.column_of().data(), at, end);
    add_steps(coding_.wide() ? (stop.at - at) / sizeof(u32) : stop.at - at);
    return stop;
  }

  [[nodiscard]] Stop observe(State state, const u8* at, const u8* end, Observer& observer) {
    if (!listing_) {
      std::ignore = hard_code(dfa_, coding_, places().states(), Linkage::linked, this_processor(),
                              &listing_.emplace());
    }
    observer.read_item(entries_, index_of(state));
    const u32 entry = entries_[index_of(state)];
    return listing_->run({&memory_, entry, entry}, coding_, at, end, observer);
  }

 private:
  CodeMemory link(const Dfa& dfa) {
    const Blocks blocks =
        hard_code(dfa, coding_, places().states(), Linkage::linked, this_processor());
    for (u32 i = 0; i < layout().count; ++i) entries_.push_back(blocks.offsets[places().of(i)]);
    return {blocks.code, blocks.code.size()};
  }

  const Dfa& dfa_;
  const Coding& coding_;
  std::vector<u32> entries_;
  CodeMemory memory_;
  std::optional<CodeListing> listing_;  // made when it is first observed
};

// Finds the state's slot at each step, and runs what is there.
template <class Slots>
class SteppingCore : public Core {
 public:
  SteppingCore(const Dfa& dfa, const Coding& coding, const Layout& given,
               std::span<const u32> order)
      : Core(given, order),
        columns_(dfa.columns()),
        wide_(coding.wide()),
        store_(dfa, coding, {places().states(), given.bound, !given.moves() && !given.ordered}),
        placement_(layout(), places(), store_) {}

  [[nodiscard]] Stop run(State state, const u8* at, const u8* end) {
    return wide_ ? run_units<u32>({state, at}, end) : run_units<u8>({state, at}, end);
  }

  [[nodiscard]] Stop observe(State state, const u8* at, const u8* end, Observer& observer) {
    const u8* const begin = at;
    const std::size_t unit_size = wide_ ? sizeof(u32) : 1;
    for (; at != end && has(state); at += unit_size) {
      if (layout().ordered) places().observe(index_of(state), observer);
      const u32 place = places().of(index_of(state));
      const u32 slot = layout().moves() ? placement_.observe(place, observer) : place;
      state = store_.observe_step(slot, place, at, observer);
      observer.branch(Observer::Site::in_range, has(state));
    }
    add_steps(static_cast<u64>(at - begin) / unit_size);
    return {state, at};
  }

  void count(Counters& sum) const {
    Core::count(sum);
    const Counters& moves = placement_.counters();
    sum.first_visits += moves.first_visits;
    sum.hits += layout().moves() ? steps() - moves.misses : 0;
    sum.misses += moves.misses;
    sum.copies += moves.copies;
    sum.swaps += moves.swaps;
    sum.evictions += moves.evictions;
  }

  void show(std::vector<TraceArray>& arrays) const {
    Core::show(arrays);
    placement_.show(columns_, arrays);
  }

 private:
  // A loop for each case, so that an algorithm does not pay for the strategies that it lacks.
  template <class Unit>
  Stop run_units(Stop from, const u8* end) {
    if (layout().moves()) {
      return loop<Unit>(from, end, [this](u32 index) { return placement_.slot_of(index); });
    }
    if (layout().ordered) {
      return loop<Unit>(from, end, [this](u32 index) { return places().of(index); });
    }
    if (layout().first == 0) return loop<Unit, true>(from, end, [](u32 index) { return index; });
    return loop<Unit>(from, end, [](u32 index) { return index; });
  }

  template <class Unit, bool kFromZero = false, class SlotOf>
  Stop loop(Stop from, const u8* end, SlotOf slot_of) {
    const u32 first = kFromZero ? 0 : layout().first;
    const u32 states = layout().count;
    u32 index = index_of(from.state);
    const u8* at = from.at;
    do {
      index = static_cast<u32>(store_.template step<Unit>(slot_of(index), at)) - first;
      at += sizeof(Unit);
    } while (at != end && index < states);
    add_steps(static_cast<u64>(at - from.at) / sizeof(Unit));
    return {static_cast<State>(index + first), at};
  }

  u32 columns_;
  bool wide_;
  Slots store_;
  Placement placement_;
};

using TableCore = SteppingCore<TableStore>;
using MovingCodeCore = SteppingCore<CodeStore>;

}  // namespace statelane::recognize
