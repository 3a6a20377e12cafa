#include "statelane/pattern_set.h"

#include <limits>

#include "scan/changes/shared_set.h"

namespace statelane {
namespace scan {

SharedSet::SharedSet(std::vector<Pattern> patterns, bool streams) {
  for (u32 index = 0; index < patterns.size(); ++index) {
    patterns[index].id = patterns[index].id.value_or(index);
  }
  publish({.streams = streams});
  change({}, std::move(patterns));
}

std::vector<u32> SharedSet::change(std::span<const u32> remove, std::vector<Pattern> add) {
  const std::scoped_lock lock(change_mutex_);
  u64 next_id = next_id_;
  for (const Pattern& pattern : add) {
    if (pattern.id) next_id = std::max(next_id, u64{*pattern.id} + 1);
  }
  std::vector<u32> ids;
  ids.reserve(add.size());
  for (Pattern& pattern : add) {
    if (!pattern.id && next_id > std::numeric_limits<u32>::max()) {
      throw PatternError("the set has had the highest id, so this pattern needs an id of its own",
                         0, PatternError::Kind::unsupported, ids.size());
    }
    ids.push_back(pattern.id ? *pattern.id : static_cast<u32>(next_id++));
    pattern.id = ids.back();
  }
  publish(latest()->changed(remove, add));
  next_id_ = next_id;
  return ids;
}

Database SharedSet::merge() {
  const std::scoped_lock lock(change_mutex_);
  if (!latest()->is_merged()) publish(latest()->merged());
  return latest()->parts.front().segment->database();
}

void SharedSet::try_merge() {
  const std::unique_lock lock(change_mutex_, std::try_to_lock);
  if (lock && !latest()->is_merged()) publish(latest()->merged());
}

std::shared_ptr<const Snapshot> SharedSet::latest() const {
  const std::scoped_lock lock(latest_mutex_);
  return latest_;
}

void SharedSet::publish(Snapshot snapshot) {
  snapshot.owner = this;
  // After the swap this holds the old snapshot, which is freed outside the lock.
  auto other = std::make_shared<const Snapshot>(std::move(snapshot));
  const std::scoped_lock lock(latest_mutex_);
  latest_.swap(other);
  address_.store(latest_.get(), std::memory_order_release);
}

}  // namespace scan

PatternSet::PatternSet(const std::vector<Pattern>& patterns, const PatternSetOptions& options)
    : shared_(std::make_shared<scan::SharedSet>(patterns, options.streams)) {}

std::vector<u32> PatternSet::change(const std::vector<u32>& remove,
                                    const std::vector<Pattern>& add) {
  return shared_->change(remove, add);
}

Database PatternSet::merge() { return shared_->merge(); }

std::size_t PatternSet::size() const { return shared_->latest()->size(); }

bool PatternSet::contains(u32 id) const { return shared_->latest()->has(id); }

Selection Selection::only(std::vector<u32> ids) {
  Selection selection = without(std::move(ids));
  selection.only_ = true;
  return selection;
}

Selection Selection::without(std::vector<u32> ids) {
  Selection selection;
  selection.ids_ = std::make_shared<scan::IdSet>(std::move(ids));
  return selection;
}

bool Selection::has(u32 id) const noexcept { return !ids_ || ids_->has(id) == only_; }

}  // namespace statelane
