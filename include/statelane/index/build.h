// Builds a substring index of files, or brings one up to date.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "statelane/export.h"
#include "statelane/index/index.h"

namespace statelane {

struct IndexOptions {
  IndexLayout layout = IndexLayout::fast;
  // 0 is one for each core.
  unsigned threads = 0;
  // The bytes that all threads together may use to build shards. 0 is enough for shards of the
  // largest size, or else half of the machine's memory.
  std::uint64_t memory = 0;
  // The most text in a shard. 0 is as much as `memory` allows, up to 16 MiB.
  std::uint64_t shard_bytes = 0;
  // Keep no shard of the old index.
  bool rebuild = false;

  // These are called from any thread, but one at a time.
  std::function<void(std::uint64_t bytes)> advance;  // so many more are done
  std::function<void(const std::string& message)> trouble;
  std::function<void(const std::string& message)> warning;
};

struct IndexReport {
  std::uint64_t documents = 0;
  std::uint64_t unreadable = 0;
  std::uint64_t document_bytes = 0;
  std::uint64_t index_bytes = 0;
  std::uint64_t shards_built = 0;
  std::uint64_t shards_kept = 0;
};

// Makes `output` the index of exactly these files. If it is an index already, its shards whose
// files have not changed are kept. A file that cannot be read is passed to `trouble` and left out.
// On any other failure this throws Error, and `output` is as it was.
STATELANE_API IndexReport build_index(const std::vector<std::string>& files,
                                      const std::string& output, const IndexOptions& options = {});

}  // namespace statelane
