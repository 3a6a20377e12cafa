#include "search/pipeline.h"

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <numeric>
#include <vector>

#include "support/heartbeat.h"
#include "support/thread_pool.h"

namespace statelane::search {
namespace {

class Pipeline {
 public:
  Pipeline(Stages& stages, unsigned threads, std::size_t slots)
      : stages_(stages),
        items_(slots),
        free_slots_(slots),
        pool_(
            threads, [this](unsigned thread) { work(thread); }, [this] { changed_.notify_all(); }) {
    std::iota(free_slots_.rbegin(), free_slots_.rend(), 0);
  }

  void run() { pool_.run(1); }

 private:
  using Lock = std::unique_lock<std::mutex>;
  enum class State { busy, scanned, rendered };

  struct Item {
    std::size_t slot = 0;
    State state = State::busy;
  };

  // A stage that takes the items in order.
  struct Turn {
    std::size_t next = 0;
    bool taken = false;
  };

  Item& item(std::size_t number) { return items_[number % items_.size()]; }

  bool is_ready(const Turn& turn, State state) {
    return !turn.taken && turn.next < reading_.next && item(turn.next).state == state;
  }
  bool can_read() const { return !reading_.taken && !exhausted_ && !free_slots_.empty(); }

  template <class Task>
  static auto unlocked(Lock& lock, Task task) {
    struct Relock {
      Lock& lock;
      ~Relock() { lock.lock(); }
    };
    lock.unlock();
    const Relock relock{lock};
    return task();
  }

  // Later stages go first: they free slots, and a read may wait long for a pipe.
  void work(unsigned thread) {
    Lock lock(mutex_);
    while (!pool_.stopping() && !(exhausted_ && writing_.next == reading_.next)) {
      if (is_ready(writing_, State::rendered)) {
        write(lock);
      } else if (is_ready(stitching_, State::scanned)) {
        stitch_and_render(lock, thread);
      } else if (can_read()) {
        read_and_scan(lock, thread);
      } else {
        changed_.wait_for(lock, std::chrono::milliseconds(100));
      }
      if (thread == 0) unlocked(lock, heartbeat);
    }
    changed_.notify_all();
  }

  // Before a long task, lets another thread have what else can be done.
  void share_work() {
    if (!stages_.worth_sharing()) return;
    if (can_read() || is_ready(stitching_, State::scanned)) changed_.notify_one();
  }

  void read_and_scan(Lock& lock, unsigned thread) {
    const std::size_t slot = free_slots_.back();
    free_slots_.pop_back();
    reading_.taken = true;
    exhausted_ = !unlocked(lock, [&] { return stages_.read(slot, pool_.stopping()); });
    reading_.taken = false;
    if (exhausted_ || pool_.stopping()) return;
    Item& read = item(reading_.next++);
    read = {slot, State::busy};
    if (reading_.next > 1) pool_.grow();
    share_work();
    unlocked(lock, [&] { stages_.scan(slot, thread); });
    read.state = State::scanned;
  }

  void stitch_and_render(Lock& lock, unsigned thread) {
    Item& stitched = item(stitching_.next);
    stitching_.taken = true;
    share_work();
    unlocked(lock, [&] { stages_.stitch(stitched.slot, thread); });
    stitching_ = {stitching_.next + 1, false};
    share_work();
    unlocked(lock, [&] { stages_.render(stitched.slot, thread); });
    stitched.state = State::rendered;
  }

  void write(Lock& lock) {
    const std::size_t slot = item(writing_.next).slot;
    writing_.taken = true;
    share_work();
    if (unlocked(lock, [&] { return stages_.write(slot); }) == Next::stop) pool_.stop();
    writing_ = {writing_.next + 1, false};
    free_slots_.push_back(slot);
  }

  Stages& stages_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Item> items_;
  std::vector<std::size_t> free_slots_;  // the last is the warmest
  Turn reading_;
  Turn stitching_;
  Turn writing_;
  bool exhausted_ = false;
  ThreadPool pool_;
};

}  // namespace

void run_pipeline(Stages& stages, unsigned threads, std::size_t slots) {
  Pipeline(stages, threads, slots).run();
}

}  // namespace statelane::search
