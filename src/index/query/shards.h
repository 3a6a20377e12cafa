// An open index file. Its shards are opened when they are needed, and closed to bound memory.
#pragma once

#include <memory>
#include <mutex>

#include "index/query/shard.h"

namespace statelane::indexing {

// Threads may share it.
class Shards {
 public:
  // Once `cache_limit` bytes have been read into the shards' caches, the shards that are not in use
  // are closed.
  Shards(const std::string& path, u64 cache_limit);

  [[nodiscard]] const Catalog& catalog() const noexcept { return catalog_; }
  [[nodiscard]] u64 size() const noexcept { return beginnings_.size(); }
  // Whether some document is cut between two shards.
  [[nodiscard]] bool has_cuts() const noexcept;
  // Where the text of a shard begins.
  [[nodiscard]] Hit beginning(u64 shard) const noexcept { return beginnings_[shard]; }
  // The number of the shard that holds this byte of a document.
  [[nodiscard]] u64 shard_of(const Hit& hit) const noexcept;

  // The shard stays open for as long as the result is held.
  [[nodiscard]] std::shared_ptr<const Shard> open(u64 number) const;
  // Adds the line and the column.
  [[nodiscard]] Occurrence describe(const Hit& hit) const {
    return open(shard_of(hit))->describe(hit);
  }
  // Copies a document's text, as it was when it was indexed.
  void copy_text(Hit from, std::span<u8> into) const;

 private:
  [[nodiscard]] bool copy_from_file(const Hit& from, std::span<u8> into) const;

  Catalog catalog_;
  std::vector<Hit> beginnings_;
  u64 cache_limit_;

  mutable std::atomic<u64> cached_bytes_ = 0;
  mutable std::mutex mutex_;  // guards open_
  mutable std::vector<std::shared_ptr<const Shard>> open_;
};

}  // namespace statelane::indexing
