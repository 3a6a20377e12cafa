// Lists the files of paths and folders, one at a time, in the byte order of their paths.
//
// A path that the caller names may be anything. Within a folder, only regular files and folders
// count: no link to a folder is followed, so no loop can arise, and no pipe or device can hold up
// the walk.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace statelane::inputs {

struct Entry {
  std::string path;
  std::string error;   // why a folder could not be listed; else empty
  bool named = false;  // by the caller, rather than found in a folder
};

class Walk {
 public:
  enum class Links { none, to_files };  // those that count within a folder

  explicit Walk(std::vector<std::string> paths, Links links = Links::none);

  [[nodiscard]] std::optional<Entry> next();
  // How many links, pipes and devices it has met within folders, and not listed.
  [[nodiscard]] std::size_t passed_over() const noexcept { return passed_over_; }

 private:
  // Returns the cause of a failure, or nothing.
  std::string list(const std::string& folder);

  struct Item {
    std::string path;  // a folder's ends in a slash, so that it sorts as its files do
    bool folder = false;
    bool named = false;

    friend auto operator<=>(const Item&, const Item&) = default;
  };
  Links links_;
  std::size_t passed_over_ = 0;
  std::vector<Item> stack_;  // the next is last
};

}  // namespace statelane::inputs
