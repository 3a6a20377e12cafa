// Runs one task on the calling thread and on as many more as turn out to be of use.
//
// The task is a loop that takes work from some shared place until none is left or stopping() is
// set. The pool starts the threads, waits for them, and carries an exception back to the caller.
#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace statelane {

class ThreadPool {
 public:
  // `task` is given the number of its thread; the caller of run() is number 0. `wake` is called
  // after a task has thrown, so that threads that wait on a condition can see stopping().
  ThreadPool(unsigned most_threads, std::function<void(unsigned)> task, std::function<void()> wake)
      : most_threads_(most_threads), task_(std::move(task)), wake_(std::move(wake)) {}

  // Starts `threads` threads, the caller included, and returns when all tasks have returned. Throws
  // the first exception that a task threw.
  void run(unsigned threads);
  // Starts one more thread, unless the pool is full or the system refuses. For a task to call.
  void grow();

  void stop() noexcept { stopping_ = true; }
  // It is set by stop(), and when a task throws.
  [[nodiscard]] const std::atomic<bool>& stopping() const noexcept { return stopping_; }

 private:
  void work(unsigned thread) noexcept;

  std::atomic<unsigned> most_threads_;
  std::atomic<unsigned> started_ = 1;
  std::function<void(unsigned)> task_;
  std::function<void()> wake_;
  std::atomic<bool> stopping_ = false;
  std::mutex mutex_;  // guards the two below
  std::vector<std::thread> threads_;
  std::exception_ptr failure_;
};

}  // namespace statelane
