// The engines of one scratch, one for each database content that it has met.
//
// Nobody tells a scratch that a database is gone. So when a new one comes and the engines pass a
// budget, the least recently used are dropped. Their hashes stay: such a database gets an engine
// again when it returns and drops no other, so a working set over the budget does not thrash.
#pragma once

#include <memory>
#include <vector>

#include "hs/runtime/database.h"
#include "scan/engine.h"

namespace statelane::hs {

class Engines {
 public:
  Engines() = default;
  // Knows the databases that `other` knows, and makes each engine when its database comes: the
  // databases themselves may be gone by now.
  Engines(const Engines& other);
  Engines& operator=(const Engines&) = delete;

  // Checks the database if it has to make the engine. After an exception all still works.
  [[nodiscard]] scan::Engine& engine_for(const hs_database& db) {
    return last_ != nullptr && db.hash == last_hash_ ? *last_ : switch_to(db, false);
  }
  // Checks the database in any case.
  void prepare(const hs_database& db);

  [[nodiscard]] std::size_t memory() const noexcept;

 private:
  struct Entry {
    u64 hash = 0;
    u64 last_use = 0;
    std::ptrdiff_t overhead = 0;  // what it takes beyond Engine::memory()
    std::unique_ptr<scan::Engine> engine;

    [[nodiscard]] std::size_t memory() const noexcept;
  };

  scan::Engine& switch_to(const hs_database& db, bool checked);
  [[nodiscard]] std::vector<Entry>::iterator place_of(u64 hash);
  [[nodiscard]] std::vector<Entry>::iterator add(u64 hash);
  void make_room();

  scan::Engine* last_ = nullptr;
  u64 last_hash_ = 0;
  u64 switches_ = 0;
  std::vector<Entry> entries_;      // by hash
  std::ptrdiff_t table_bytes_ = 0;  // from a client's allocator
};

}  // namespace statelane::hs
