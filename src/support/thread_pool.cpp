#include "support/thread_pool.h"

#include <system_error>

namespace statelane {

void ThreadPool::run(unsigned threads) {
  threads_.reserve(most_threads_);
  for (unsigned thread = 1; thread < threads; ++thread) grow();
  work(0);
  // A thread that is still at work may start another, so the list is read again each time.
  for (std::unique_lock lock(mutex_); !threads_.empty(); lock.lock()) {
    std::thread thread = std::move(threads_.back());
    threads_.pop_back();
    lock.unlock();
    thread.join();
  }
  if (failure_) std::rethrow_exception(failure_);
}

void ThreadPool::grow() {
  if (started_ >= most_threads_) return;
  const std::lock_guard lock(mutex_);
  const unsigned number = started_;
  if (number >= most_threads_) return;
  try {
    threads_.emplace_back([this, number] { work(number); });
    ++started_;
  } catch (const std::system_error&) {
    most_threads_ = number;
  }
}

void ThreadPool::work(unsigned thread) noexcept {
  try {
    task_(thread);
  } catch (...) {
    {
      const std::lock_guard lock(mutex_);
      if (!failure_) failure_ = std::current_exception();
    }
    stop();
    wake_();
  }
}

}  // namespace statelane
