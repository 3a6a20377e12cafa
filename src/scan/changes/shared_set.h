// What the handles and scanners of one PatternSet share: its latest snapshot.
//
// A change builds the next snapshot on the side, and then swaps one pointer. Changes wait for each
// other, but a scan never waits for a compile on another thread.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>

#include "scan/changes/snapshot.h"

namespace statelane::scan {

class SharedSet {
 public:
  SharedSet(std::vector<Pattern> patterns, bool streams);

  // As in PatternSet.
  std::vector<u32> change(std::span<const u32> remove, std::vector<Pattern> add);
  Database merge();
  // Does nothing if another thread is changing or merging the set.
  void try_merge();

  [[nodiscard]] std::shared_ptr<const Snapshot> latest() const;
  // It takes no lock, so each scan can ask.
  [[nodiscard]] bool is_latest(const Snapshot* snapshot) const noexcept {
    return address_.load(std::memory_order_acquire) == snapshot;
  }

 private:
  void publish(Snapshot snapshot);

  std::mutex change_mutex_;  // guards `next_id_`, and is held from reading a snapshot to publishing
  u64 next_id_ = 0;
  mutable std::mutex latest_mutex_;  // held only to copy or swap `latest_`
  std::shared_ptr<const Snapshot> latest_;
  std::atomic<const Snapshot*> address_ = nullptr;
};

}  // namespace statelane::scan
