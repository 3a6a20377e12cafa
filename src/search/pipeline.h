// Takes items through five stages on several threads. Three stages see the items one at a time and
// in order; the two between them run side by side.
//
// No thread waits for its turn: if an item is ready before the one ahead of it, the thread leaves
// it for whichever thread finishes that one, and reads another. Otherwise an item stays with one
// thread through all its stages, and so stays in that core's cache.
#pragma once

#include <atomic>
#include <cstddef>

#include "statelane/match.h"

namespace statelane::search {

// An item lives in a slot, which is used again once the item is written.
class Stages {
 public:
  virtual ~Stages() = default;

  // Returns false if there is no item left, or if `stopping` was set while it waited for one.
  virtual bool read(std::size_t slot, const std::atomic<bool>& stopping) = 0;
  virtual void scan(std::size_t slot, unsigned thread) = 0;
  virtual void stitch(std::size_t slot, unsigned thread) = 0;
  virtual void render(std::size_t slot, unsigned thread) = 0;
  virtual Next write(std::size_t slot) = 0;
  // Whether items take long enough, just now, to pay for waking another thread.
  [[nodiscard]] virtual bool worth_sharing() const noexcept { return true; }
};

// The caller is thread 0, and the others start when there is work for them. An exception from a
// stage stops all, and is thrown again here.
void run_pipeline(Stages& stages, unsigned threads, std::size_t slots);

}  // namespace statelane::search
