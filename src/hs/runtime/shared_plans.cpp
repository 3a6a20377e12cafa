#include "hs/runtime/shared_plans.h"

#include <array>
#include <mutex>

#include "scan/plan/shared_plan.h"

namespace statelane::hs {
namespace {

// The entries are linked into the table, so that it needs no memory of its own, and no constructor
// or destructor: a client's static objects may hold scratches.
struct Entry : std::enable_shared_from_this<Entry> {
  explicit Entry(u64 of) : hash(of) {}
  Entry(const Entry&) = delete;
  Entry& operator=(const Entry&) = delete;
  ~Entry();

  u64 hash;
  Entry* next = nullptr;
  scan::SharedPlan plan;
};

constinit std::mutex table_mutex;
constinit std::array<Entry*, 1024> table{};

Entry::~Entry() {
  const std::lock_guard lock(table_mutex);
  Entry** link = &table[hash % table.size()];
  while (*link != this) link = &(*link)->next;
  *link = next;
}

}  // namespace

std::shared_ptr<scan::SharedPlan> shared_plan_for(u64 hash) {
  std::shared_ptr<Entry> found;
  const std::lock_guard lock(table_mutex);
  Entry*& first = table[hash % table.size()];
  // An entry that another thread is destroying cannot be locked.
  for (Entry* entry = first; entry != nullptr && !found; entry = entry->next) {
    if (entry->hash == hash) found = entry->weak_from_this().lock();
  }
  if (!found) {
    found = std::make_shared<Entry>(hash);
    found->next = first;
    first = found.get();
  }
  return {found, &found->plan};
}

}  // namespace statelane::hs
