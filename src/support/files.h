// Whole files: read, mapped, or written without leaving half of one behind.
#pragma once

#include <filesystem>
#include <utility>

#include "support/bytes.h"

namespace statelane {

// A regular file, mapped read-only at an address that is a multiple of the page size. Reading past
// the end of a file that has shrunk since raises SIGBUS; replace_file() never shrinks one.
class MappedFile {
 public:
  // Throws Error, which names the path and the cause.
  explicit MappedFile(const std::filesystem::path& path);
  MappedFile(MappedFile&& other) noexcept : bytes_(std::exchange(other.bytes_, {})) {}
  MappedFile& operator=(MappedFile&& other) noexcept {
    std::swap(bytes_, other.bytes_);
    return *this;
  }
  ~MappedFile();

  [[nodiscard]] Bytes bytes() const noexcept { return bytes_; }

 private:
  Bytes bytes_;
};

// The content of a regular file. Unlike a mapping, it stays the same if the file is overwritten.
// Throws Error, which names the path and the cause.
[[nodiscard]] std::vector<u8> read_whole_file(const std::filesystem::path& path);

// Gives `path` the new content whole, or leaves it as it was and throws Error. A file keeps its
// permissions, and a symbolic link keeps pointing to it. What cannot be replaced (a device, a pipe,
// /dev/stdout) is written to instead.
void replace_file(const std::filesystem::path& path, Bytes content);

}  // namespace statelane
