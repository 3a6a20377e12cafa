// Cuts each text into chunks. Any other document is one chunk.
#pragma once

#include "search/documents.h"

namespace statelane::search {

class Splitter {
 public:
  Splitter(const Job& job, Sources sources) : job_(job), documents_(job, std::move(sources)) {}

  // Makes `chunk` the next one, or returns false.
  [[nodiscard]] bool next(Chunk& chunk, const std::atomic<bool>& stopping);
  // Reads the chunk's bytes, unless next() had to. Any thread may call it.
  static void load(Chunk& chunk);
  [[nodiscard]] const Documents& documents() const noexcept { return documents_; }

 private:
  [[nodiscard]] bool open_next();
  void cut(Chunk& chunk, const std::atomic<bool>& stopping);
  void read(Chunk& chunk, const std::atomic<bool>& stopping);
  void read_whole(Chunk& chunk);
  [[nodiscard]] std::string too_large() const;

  const Job& job_;
  Documents documents_;
  std::shared_ptr<Document> document_;
  std::unique_ptr<inputs::Reader> reader_;
  u64 offset_ = 0;
  std::vector<u8> tail_;  // the last bytes that were read in sequence
  bool was_paused_ = false;
};

}  // namespace statelane::search
