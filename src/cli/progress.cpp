#include "cli/progress.h"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

#include "cli/console.h"
#include "statelane/search/searcher.h"
#include "support/sizes.h"

namespace statelane::cli {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::chrono::milliseconds kDelay{700};
constexpr std::chrono::milliseconds kInterval{100};
constexpr std::string_view kEraseLine = "\r\x1b[K";

// A program at the end of a pipe may use the terminal, and so may a user who types the input.
bool has_terminal(const std::vector<std::string>& paths) {
  struct stat output {};
  fstat(STDOUT_FILENO, &output);
  const bool typed =
      isatty(STDIN_FILENO) != 0 && std::find(paths.begin(), paths.end(), "-") != paths.end();
  return is_rich_terminal(STDERR_FILENO) && !S_ISFIFO(output.st_mode) && !typed &&
         tcgetpgrp(STDERR_FILENO) == getpgrp();
}

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string bar(u64 done, std::optional<u64> total, double seconds) {
  constexpr std::size_t kCells = 20;
  const double rate = static_cast<double>(done) / seconds;
  const std::string speed = size_text(static_cast<u64>(rate)) + "/s";
  if (!total || done == 0 || done > *total)
    return fmt::format("{} scanned, {}", size_text(done), speed);
  const double share = static_cast<double>(done) / static_cast<double>(*total);
  return fmt::format("[{:<{}}] {:3.0f}% of {}, {}, {:.0f} s left",
                     std::string(static_cast<std::size_t>(share * kCells), '='), kCells,
                     share * 100, size_text(*total), speed,
                     static_cast<double>(*total - done) / rate);
}

}  // namespace

Progress::Progress(const std::vector<std::string>& paths) {
  if (has_terminal(paths)) thread_ = std::thread([this, paths] { run(paths); });
}

Progress::~Progress() {
  {
    const auto hidden = hide();
    finished_ = true;
  }
  changed_.notify_one();
  if (thread_.joinable()) thread_.join();
}

std::unique_lock<std::mutex> Progress::hide() {
  std::unique_lock lock(mutex_);
  if (shown_) write_to_standard_error(kEraseLine);
  shown_ = false;
  return lock;
}

void Progress::run(const std::vector<std::string>& paths) {
  const Clock::time_point start = Clock::now();
  const auto finished = [this] { return finished_.load(); };
  std::unique_lock lock(mutex_);
  if (changed_.wait_for(lock, kDelay, finished)) return;
  lock.unlock();
  const std::optional<u64> total = total_size(paths);
  lock.lock();
  while (!changed_.wait_for(lock, kInterval, finished)) {
    const std::chrono::duration<double> time = Clock::now() - start;
    const std::string line = bar(done_, total, time.count()).substr(0, terminal_width() - 1);
    write_to_standard_error(std::string(kEraseLine) + line);
    shown_ = true;
  }
}

// Nothing if there is a pipe among the paths.
std::optional<u64> Progress::total_size(const std::vector<std::string>& paths) const {
  std::optional<u64> total = 0;
  list_files(paths, [&](const ListedFile& file) {
    struct stat status {};
    const int failure =
        file.path == "-" ? fstat(STDIN_FILENO, &status) : stat(file.path.c_str(), &status);
    if (failure == 0 && file.error.empty()) {
      total = S_ISREG(status.st_mode) ? std::optional(total.value_or(0) + status.st_size)
                                      : std::nullopt;
    }
    return total && !finished_ ? Next::proceed : Next::stop;
  });
  return total;
}

}  // namespace statelane::cli
