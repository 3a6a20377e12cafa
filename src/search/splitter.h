// Opens the inputs one after another, and cuts each into parts.
#pragma once

#include <sys/stat.h>

#include "inputs/walk.h"
#include "search/job.h"
#include "search/part.h"

namespace statelane::search {

class Splitter {
 public:
  Splitter(const Job& job, std::vector<std::string> paths);

  // Makes `part` the next one, or returns false. Every path gives a part, if only for its error.
  [[nodiscard]] bool next(Part& part, const std::atomic<bool>& stopping);
  // Reads the part's bytes, unless next() had to. Any thread may call it.
  void load(Part& part) const;

 private:
  void open(inputs::Entry entry, Part& part);
  void read(Part& part, const std::atomic<bool>& stopping);
  void read_whole(Part& part);
  [[nodiscard]] std::string too_large() const;

  const Job& job_;
  inputs::Walk walk_;
  std::optional<struct stat> output_;
  std::shared_ptr<Document> document_;
  u64 offset_ = 0;
  std::vector<u8> tail_;  // the last bytes that were read in sequence
  bool was_idle_ = false;
};

}  // namespace statelane::search
