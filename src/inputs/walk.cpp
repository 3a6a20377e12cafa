#include "inputs/walk.h"

#include <algorithm>
#include <filesystem>
#include <functional>

#include "inputs/file.h"

namespace statelane::inputs {

namespace fs = std::filesystem;

Walk::Walk(std::vector<std::string> paths, Links links) : links_(links) {
  for (std::string& path : paths) {
    std::error_code ignored;  // opening the path will name the cause
    const bool folder = path != kStandardInput && fs::is_directory(path, ignored);
    if (folder && !path.ends_with('/')) path += '/';
    stack_.push_back({std::move(path), folder, true});
  }
  std::sort(stack_.begin(), stack_.end(), std::greater<>());
  stack_.erase(std::unique(stack_.begin(), stack_.end()), stack_.end());
}

std::optional<Entry> Walk::next() {
  while (!stack_.empty()) {
    Item item = std::move(stack_.back());
    stack_.pop_back();
    std::string error = item.folder ? list(item.path) : std::string();
    if (!item.folder || !error.empty())
      return Entry{std::move(item.path), std::move(error), item.named};
  }
  return std::nullopt;
}

std::string Walk::list(const std::string& folder) {
  const std::ptrdiff_t first = std::ssize(stack_);
  std::error_code error;
  for (fs::directory_iterator at(folder, error); !error && at != fs::directory_iterator();
       at.increment(error)) {
    std::error_code unknown;
    const bool barred =
        at->is_symlink(unknown) && (links_ == Links::none || !at->is_regular_file(unknown));
    if (!barred && at->is_directory(unknown)) {
      stack_.push_back({at->path().string() + '/', true});
    } else if (!barred && (at->is_regular_file(unknown) || unknown)) {
      stack_.push_back({at->path().string(), false});
    } else {
      ++passed_over_;
    }
  }
  std::sort(stack_.begin() + first, stack_.end(), std::greater<>());
  return error ? error.message() : std::string();
}

}  // namespace statelane::inputs
