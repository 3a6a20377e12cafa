// A progress bar on standard error, which appears once a run has taken a while.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "support/bytes.h"

namespace statelane::cli {

class Progress {
 public:
  // It shows nothing unless it has a terminal to itself.
  explicit Progress(const std::vector<std::string>& paths);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void advance(u64 bytes) noexcept { done_.fetch_add(bytes, std::memory_order_relaxed); }
  // Takes the bar off the terminal for as long as the result lives.
  [[nodiscard]] std::unique_lock<std::mutex> hide();

 private:
  void run(const std::vector<std::string>& paths);
  [[nodiscard]] std::optional<u64> total_size(const std::vector<std::string>& paths) const;

  std::atomic<u64> done_ = 0;
  std::atomic<bool> finished_ = false;
  std::mutex mutex_;
  std::condition_variable changed_;
  bool shown_ = false;
  std::thread thread_;
};

}  // namespace statelane::cli
