#include "hs/runtime/engines.h"

#include <algorithm>

#include "hs/runtime/allocators.h"
#include "hs/runtime/scratch_heap.h"
#include "hs/runtime/shared_plans.h"
#include "scan/plan/sample.h"

namespace statelane::hs {
namespace {

constexpr std::size_t kEngineBudget = std::size_t{128} << 20;
// Past this, all the hashes without an engine are forgotten.
constexpr std::size_t kMostHashes = 1 << 15;

}  // namespace

Engines::Engines(const Engines& other) {
  const ScratchHeap heap;
  entries_.reserve(other.entries_.size());
  for (const Entry& entry : other.entries_) entries_.push_back({.hash = entry.hash});
  table_bytes_ = heap.growth();
}

void Engines::prepare(const hs_database& db) {
  check_content(db);
  switch_to(db, true);
}

std::size_t Engines::Entry::memory() const noexcept {
  return engine ? engine->memory() + overhead : 0;
}

std::size_t Engines::memory() const noexcept {
  std::size_t total = std::max<std::size_t>(memory_of(entries_), table_bytes_);
  for (const Entry& entry : entries_) total += entry.memory();
  return total;
}

scan::Engine& Engines::switch_to(const hs_database& db, bool checked) {
  auto entry = place_of(db.hash);
  const bool known = entry != entries_.end() && entry->hash == db.hash;
  if (!known || !entry->engine) {
    if (!checked) check_content(db);
    if (!known) entry = add(db.hash);
    // It outlives every scratch, so it must not come from the client's allocator.
    static_cast<void>(scan::Sample::typical());
    // A client's allocator may be an arena that ends with this scratch, so nothing in it is shared.
    const bool shares = allocator_for(Use::scratch).allocate == std::malloc;
    std::shared_ptr<scan::SharedPlan> plan = shares ? shared_plan_for(db.hash) : nullptr;
    const ScratchHeap heap;
    entry->engine = std::make_unique<scan::Engine>(db.image(), scan::Tuning{}, std::move(plan));
    const auto counted = static_cast<std::ptrdiff_t>(entry->engine->memory());
    entry->overhead = heap.growth() != 0 ? heap.growth() - counted : 0;
  }
  entry->last_use = ++switches_;
  last_hash_ = db.hash;
  last_ = entry->engine.get();
  return *last_;
}

std::vector<Engines::Entry>::iterator Engines::place_of(u64 hash) {
  return std::partition_point(entries_.begin(), entries_.end(),
                              [hash](const Entry& entry) { return entry.hash < hash; });
}

std::vector<Engines::Entry>::iterator Engines::add(u64 hash) {
  make_room();
  const ScratchHeap heap;
  const auto entry = entries_.insert(place_of(hash), {.hash = hash});
  table_bytes_ += heap.growth();
  return entry;
}

void Engines::make_room() {
  last_ = nullptr;
  for (std::size_t total = memory(); total > kEngineBudget;) {
    Entry* oldest = nullptr;
    for (Entry& entry : entries_) {
      if (entry.engine && (oldest == nullptr || entry.last_use < oldest->last_use)) oldest = &entry;
    }
    if (oldest == nullptr) break;
    total -= oldest->memory();
    oldest->engine.reset();
  }
  if (entries_.size() >= kMostHashes) {
    std::erase_if(entries_, [](const Entry& entry) { return !entry.engine; });
  }
}

}  // namespace statelane::hs
