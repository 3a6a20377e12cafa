#include "recognize/thesis/strategies.h"

#include <numeric>

namespace statelane::recognize {

Places::Places(const Layout& layout, std::span<const u32> order) : places_(layout.count) {
  if (layout.ordered) {
    for (const u32 state : order) {
      if (state - layout.first < layout.count) states_.push_back(static_cast<State>(state));
    }
  } else {
    states_.resize(layout.count);
    std::iota(states_.begin(), states_.end(), layout.first);
  }
  for (u32 place = 0; place < layout.count; ++place) {
    const u32 index = states_[place] - layout.first;
    places_[index] = place;
    reordered_ += index != place ? 1 : 0;
  }
}

// With a slot for each of its states nobody leaves, so nobody's use need be tracked.
Allocator::Allocator(const Layout& layout, Store& store, Misses& misses)
    : store_(store),
      misses_(misses),
      policy_(layout.bound,
              layout.bound < layout.count - layout.cacheable ? layout.policy : Policy::none,
              layout.ways),
      first_spare_(layout.count),
      copy_of_(layout.bound != 0 ? layout.count : 0, -1),
      original_of_(layout.bound) {}

u32 Allocator::allocate(u32 place) {
  misses_.add(place);
  const bool full = policy_.filled() == policy_.slots();
  const std::optional<u32> copy = policy_.admit(place);
  if (!copy) return place;
  store_.copy(place, first_spare_ + *copy);
  ++misses_.counters.copies;
  if (full) {
    last_evicted_ = original_of_[*copy];
    copy_of_[last_evicted_] = -1;
    ++misses_.counters.evictions;
  }
  original_of_[*copy] = place;
  copy_of_[place] = static_cast<std::int32_t>(*copy);
  return first_spare_ + *copy;
}

u32 Allocator::observe(u32 place, Observer& observer) {
  observer.read_item(copy_of_, place);
  if (observer.branch(Observer::Site::hit, copy_of_[place] >= 0)) {
    policy_.observe_touch(copy_of_[place], observer);
    return slot_of(place);
  }
  misses_.observe(place, observer);
  const bool full = policy_.filled() == policy_.slots();
  const u32 slot = slot_of(place);
  if (slot == place) return slot;
  store_.observe_slot(place, observer);
  store_.observe_slot(slot, observer);
  observer.read_item(original_of_, slot - first_spare_);
  if (full) observer.read_item(copy_of_, last_evicted_);
  return slot;
}

VirtualCache::VirtualCache(const Layout& layout, Store& store, Misses& misses)
    : store_(store),
      misses_(misses),
      policy_(layout.cache, layout.policy, layout.ways),
      slot_of_(layout.cacheable) {
  std::iota(slot_of_.begin(), slot_of_.end(), 0);
  occupants_ = slot_of_;
}

u32 VirtualCache::fetch(u32 place) {
  misses_.add(place);
  const bool full = policy_.filled() == policy_.slots();
  const u32 from = slot_of_[place];
  const u32 to = policy_.admit(from).value_or(from);
  if (to == from) return from;
  store_.exchange(from, to);
  ++misses_.counters.swaps;
  misses_.counters.evictions += full ? 1 : 0;
  std::swap(slot_of_[place], slot_of_[occupants_[to]]);
  std::swap(occupants_[from], occupants_[to]);
  return to;
}

u32 VirtualCache::observe(u32 place, Observer& observer) {
  observer.read_item(slot_of_, place);
  const u32 from = slot_of_[place];
  if (observer.branch(Observer::Site::hit, holds(place))) {
    policy_.observe_touch(from, observer);
  } else {
    misses_.observe(place, observer);
  }
  const u32 to = slot_of(place);
  if (to == from) return to;
  for (const u32 slot : {from, to}) {
    store_.observe_slot(slot, observer);
    observer.read_item(occupants_, slot);
  }
  observer.read_item(slot_of_, occupants_[from]);
  return to;
}

Placement::Placement(const Layout& layout, const Places& places, Store& store)
    : layout_(layout),
      places_(places),
      store_(store),
      misses_(layout.count),
      cache_(layout, store, misses_),
      allocator_(layout, store, misses_) {}

TraceArray Placement::rows(std::string name, u32 first, u32 count, u32 columns) const {
  TraceArray array{std::move(name), {}, columns};
  for (u32 slot = first; slot < first + count; ++slot) {
    for (u32 column = 0; column < columns; ++column) {
      array.values.push_back(store_.successor(slot, column));
    }
  }
  return array;
}

void Placement::show(u32 columns, std::vector<TraceArray>& arrays) const {
  const auto list = [&](std::string name, u32 count, auto value_of) {
    TraceArray array{std::move(name)};
    for (u32 i = 0; i < count; ++i) array.values.push_back(static_cast<std::int32_t>(value_of(i)));
    arrays.push_back(std::move(array));
  };
  // The thesis has an m in both strategies.
  const bool both = layout_.cache != 0 && layout_.bound != 0;
  if (layout_.cache != 0) {
    const std::string prefix = layout_.prefix + (both ? "avc." : "");
    list(prefix + "m", layout_.count, [&](u32 index) {
      const u32 place = places_.of(index);
      return place < layout_.cacheable ? cache_.position(place) : place;
    });
    list(prefix + "i", layout_.count, [&](u32 index) {
      return places_.of(index) < layout_.cacheable && cache_.holds(places_.of(index));
    });
    list(prefix + "c", layout_.cache,
         [&](u32 slot) { return places_.states()[cache_.occupant(slot)]; });
    arrays.push_back(rows(prefix + "delta", 0, layout_.count, columns));
  }
  if (layout_.bound != 0) {
    const std::string prefix = layout_.prefix + (both ? "dsa." : "");
    list(prefix + "m", layout_.count,
         [&](u32 index) { return allocator_.copy_of(places_.of(index)); });
    arrays.push_back(rows(prefix + "d", layout_.count, allocator_.copies(), columns));
  }
}

}  // namespace statelane::recognize
