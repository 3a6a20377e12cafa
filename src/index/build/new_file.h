// A file that is written in parts, and takes the place of the old one only when it is whole.
#pragma once

#include <string>

#include "support/bytes.h"

namespace statelane::indexing {

// Where the file system allows, it has no name until then, so that even a killed process leaves
// nothing behind. All of it throws Error.
class NewFile {
 public:
  explicit NewFile(const std::string& path);
  NewFile(const NewFile&) = delete;
  NewFile& operator=(const NewFile&) = delete;
  ~NewFile();

  void write(u64 offset, Bytes bytes);
  void commit();

 private:
  [[noreturn]] void fail() const;

  std::string path_;
  std::string target_;  // where the links from the path end
  std::string temporary_;
  bool named_ = false;
  int file_ = -1;
};

}  // namespace statelane::indexing
