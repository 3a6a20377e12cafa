// A file that is written in parts, and takes the place of the old one only when it is whole.
#pragma once

#include <filesystem>
#include <optional>

#include "support/bytes.h"

namespace statelane {

// Where the links from `path` end, even if nothing is there yet. Nothing if that cannot be
// replaced: a device, a pipe, or a file that is already open, as /dev/stdout is. Throws Error.
[[nodiscard]] std::optional<std::filesystem::path> replaceable(const std::filesystem::path& path);

// Where the file system allows, it has no name until then, so that even a killed process leaves
// nothing behind. It keeps the old file's permissions. All of it throws Error.
class NewFile {
 public:
  explicit NewFile(const std::filesystem::path& path);
  NewFile(const NewFile&) = delete;
  NewFile& operator=(const NewFile&) = delete;
  ~NewFile();

  void write(u64 offset, Bytes bytes);
  void commit();

 private:
  std::filesystem::path path_;
  std::filesystem::path target_;
  std::filesystem::path temporary_;
  bool named_ = false;
  int file_ = -1;
};

}  // namespace statelane
