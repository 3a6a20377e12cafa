// A regular file that is read by offset: a document, or an index.
#pragma once

#include <sys/stat.h>

#include <string>

#include "index/format/records.h"

namespace statelane::indexing {

[[nodiscard]] Stamp stamp_of(const struct stat& status) noexcept;

// Its functions throw Error, which names the path and the cause. Threads may share one.
class Source {
 public:
  explicit Source(const std::string& path);
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  ~Source();

  [[nodiscard]] const std::string& path() const noexcept { return path_; }
  // The status and the size are those at the time of opening.
  [[nodiscard]] const struct stat& status() const noexcept { return status_; }
  [[nodiscard]] u64 size() const noexcept { return u64(status_.st_size); }
  // Whether the open file has been written to since then.
  [[nodiscard]] bool has_changed() const noexcept;

  void read(u64 offset, std::span<u8> into) const;
  // The first `count` bytes, or all if the file has fewer.
  [[nodiscard]] std::string head(std::size_t count) const;

 private:
  [[noreturn]] void fail(const std::string& cause) const;

  std::string path_;
  int file_;
  struct stat status_ {};
};

}  // namespace statelane::indexing
