// Divides the documents into shards, keeping those of an old index that are still true.
#pragma once

#include <optional>
#include <vector>

#include "index/build/documents.h"
#include "index/format/catalog.h"

namespace statelane::indexing {

struct PlannedShard {
  // Of a new shard, only the document, the offset and the size are known.
  std::vector<Piece> pieces;
  std::optional<Extent> kept;  // in the old index
};

// The pieces cover the documents in order. `old` may be null.
[[nodiscard]] std::vector<PlannedShard> plan_shards(const std::vector<Document>& documents,
                                                    const std::string& folder, u32 shard_bytes,
                                                    const Catalog* old);

}  // namespace statelane::indexing
