// Cuts each text into parts. Any other piece of an input is one part.
#pragma once

#include "search/documents.h"

namespace statelane::search {

class Splitter {
 public:
  Splitter(const Job& job, Sources sources) : job_(job), documents_(job, std::move(sources)) {}

  // Makes `part` the next one, or returns false.
  [[nodiscard]] bool next(Part& part, const std::atomic<bool>& stopping);
  // Reads the part's bytes, unless next() had to. Any thread may call it.
  void load(Part& part) const;

 private:
  [[nodiscard]] bool open_next();
  void cut(Part& part, const std::atomic<bool>& stopping);
  void read(Part& part, const std::atomic<bool>& stopping);
  void read_whole(Part& part);
  [[nodiscard]] std::string too_large() const;

  const Job& job_;
  Documents documents_;
  std::shared_ptr<Document> document_;
  std::unique_ptr<inputs::Reader> reader_;
  u64 offset_ = 0;
  std::vector<u8> tail_;  // the last bytes that were read in sequence
  bool was_idle_ = false;
};

}  // namespace statelane::search
