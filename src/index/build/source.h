// A document, as a file that is read by offset.
#pragma once

#include <sys/stat.h>

#include <string>

#include "index/format/records.h"

namespace statelane::indexing {

struct Document {
  std::string name;
  Stamp stamp;
  u32 mark_size = 0;
};

// All of it throws Error, which names the path and the cause.
class Source {
 public:
  explicit Source(const std::string& path);
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  ~Source();

  [[nodiscard]] const struct stat& status() const noexcept { return status_; }
  void read(u64 offset, std::span<u8> into) const;
  // The first few bytes.
  [[nodiscard]] std::string head() const;

 private:
  [[noreturn]] void fail(const std::string& cause) const;

  std::string path_;
  int file_;
  struct stat status_ {};
};

// What a file that begins so is stored as, if that hides its text from an index; or else nothing.
[[nodiscard]] std::string_view disguise_of(std::string_view head) noexcept;

}  // namespace statelane::indexing
