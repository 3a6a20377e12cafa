// Writes an index file: the shards in order, then the catalog, and last the header.
#pragma once

#include <vector>

#include "index/build/documents.h"
#include "statelane/index/index.h"
#include "support/new_file.h"

namespace statelane::indexing {

class IndexWriter {
 public:
  explicit IndexWriter(const std::string& path) : file_(path) {}

  // `stored` is a sealed region.
  void add(Bytes stored, Extent extent, const std::vector<Piece>& pieces);
  // Returns the file's size.
  u64 finish(IndexLayout layout, const std::vector<Document>& documents, const std::string& folder);

 private:
  NewFile file_;
  u64 size_ = sizeof(FileHeader);
  std::vector<ShardRecord> shards_;
  std::vector<Piece> pieces_;
};

}  // namespace statelane::indexing
