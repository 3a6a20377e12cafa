// The thesis's three strategies. Each is a map on the way from a state to the slot of memory that
// holds its row or its code, and each tries to bring the states in use close together.
//
// - State pre-ordering (SpO) gives each state a place, once, before the run.
// - Allocated virtual caching (AVC) swaps a state that is visited into one of the first slots.
// - Dynamic state allocation (DSA) copies a state that is visited to the next spare slot. A walk
//   through the states 0, 6 and 3 leaves their copies in the spare slots 0, 1 and 2.
//
// When AVC and DSA are combined, the first places belong to AVC, and the others to DSA.
#pragma once

#include "recognize/thesis/replacement.h"
#include "recognize/thesis/stores.h"

namespace statelane::recognize {

// State pre-ordering, or the lack of it.
class Places {
 public:
  // `order` has all the automaton's states. It is used if the layout is ordered.
  Places(const Layout& layout, std::span<const u32> order);

  [[nodiscard]] std::span<const State> states() const noexcept { return states_; }
  // `index` counts from the core's first state.
  [[nodiscard]] u32 of(u32 index) const noexcept { return places_[index]; }
  void observe(u32 index, Observer& observer) const { observer.read_item(places_, index); }
  [[nodiscard]] u64 reordered() const noexcept { return reordered_; }
  [[nodiscard]] TraceArray array(const std::string& prefix) const {
    return {prefix + "p", {places_.begin(), places_.end()}};
  }

 private:
  std::vector<State> states_;  // by place
  std::vector<u32> places_;
  u64 reordered_ = 0;
};

// Counts the steps that did not find their state ready.
class Misses {
 public:
  explicit Misses(u32 places) : seen_(places) {}

  void add(u32 place) {
    ++counters.misses;
    counters.first_visits += seen_[place] ? 0 : 1;
    seen_[place] = true;
  }

  // Reports what add() would read.
  void observe(u32 place, Observer& observer) const { observer.read(&seen_, place / 8, 1); }

  Counters counters;

 private:
  std::vector<bool> seen_;
};

// Dynamic state allocation.
class Allocator {
 public:
  Allocator(const Layout& layout, Store& store, Misses& misses);

  [[nodiscard]] u32 slot_of(u32 place) {
    const std::int32_t copy = copy_of_[place];
    if (copy < 0) [[unlikely]]
      return allocate(place);
    policy_.touch(copy);
    return first_spare_ + copy;
  }

  // Like slot_of().
  [[nodiscard]] u32 observe(u32 place, Observer& observer);

  // -1 if it has none.
  [[nodiscard]] std::int32_t copy_of(u32 place) const noexcept { return copy_of_[place]; }
  [[nodiscard]] u32 copies() const noexcept { return policy_.filled(); }

 private:
  u32 allocate(u32 place);

  Store& store_;
  Misses& misses_;
  Replacement policy_;
  u32 first_spare_;
  std::vector<std::int32_t> copy_of_;  // the thesis's m
  std::vector<u32> original_of_;
  u32 last_evicted_ = 0;
};

// Allocated virtual caching.
class VirtualCache {
 public:
  VirtualCache(const Layout& layout, Store& store, Misses& misses);

  [[nodiscard]] u32 slot_of(u32 place) {
    if (!holds(place)) [[unlikely]]
      return fetch(place);
    policy_.touch(slot_of_[place]);
    return slot_of_[place];
  }

  // Like slot_of().
  [[nodiscard]] u32 observe(u32 place, Observer& observer);

  // The thesis's i, m and c. A state that merely began in one of the cache's slots is not held.
  [[nodiscard]] bool holds(u32 place) const noexcept { return slot_of_[place] < policy_.filled(); }
  [[nodiscard]] u32 position(u32 place) const noexcept { return slot_of_[place]; }
  [[nodiscard]] u32 occupant(u32 slot) const noexcept { return occupants_[slot]; }

 private:
  u32 fetch(u32 place);

  Store& store_;
  Misses& misses_;
  Replacement policy_;
  std::vector<u32> slot_of_;
  std::vector<u32> occupants_;
};

// All three, over one store.
class Placement {
 public:
  // All must outlive it.
  Placement(const Layout& layout, const Places& places, Store& store);

  [[nodiscard]] u32 slot_of(u32 index) {
    const u32 place = layout_.ordered ? places_.of(index) : index;
    return place < layout_.cacheable ? cache_.slot_of(place) : allocator_.slot_of(place);
  }

  // Like slot_of(), for a state in that place.
  [[nodiscard]] u32 observe(u32 place, Observer& observer) {
    return observer.branch(Observer::Site::strategy, place < layout_.cacheable)
               ? cache_.observe(place, observer)
               : allocator_.observe(place, observer);
  }

  [[nodiscard]] const Counters& counters() const noexcept { return misses_.counters; }
  void show(u32 columns, std::vector<TraceArray>& arrays) const;

 private:
  [[nodiscard]] TraceArray rows(std::string name, u32 first, u32 count, u32 columns) const;

  const Layout& layout_;
  const Places& places_;
  const Store& store_;
  Misses misses_;
  VirtualCache cache_;
  Allocator allocator_;
};

}  // namespace statelane::recognize
