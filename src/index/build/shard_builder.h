// Reads the pieces of one shard, and makes its stored bytes.
#pragma once

#include <functional>
#include <vector>

#include "index/build/documents.h"
#include "statelane/index/index.h"

namespace statelane::indexing {

// The most memory that building takes for each byte of a shard's text. A run of one byte needs
// nearly all of it, and prose about two fifths.
inline constexpr u64 kMemoryPerByte = 80;

struct ShardEvents {
  std::function<void(u64 bytes)> advance;
  std::function<void(u64 document, const std::string& message)> unreadable;
};

// Completes the pieces, but for their lines within the document. One that cannot be read is empty.
[[nodiscard]] std::vector<u8> build_shard(const std::vector<Document>& documents,
                                          const Spool& spool, std::vector<Piece>& pieces,
                                          IndexLayout layout, const ShardEvents& events);

}  // namespace statelane::indexing
