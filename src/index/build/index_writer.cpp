#include "index/build/index_writer.h"

#include <algorithm>

#include "index/format/catalog.h"

namespace statelane::indexing {

void IndexWriter::add(Bytes stored, Extent extent, const std::vector<Piece>& pieces) {
  extent.offset = size_;
  file_.write(size_, stored);
  size_ += stored.size();
  shards_.push_back({extent, pieces_.size(), pieces.size()});
  for (Piece piece : pieces) {
    if (piece.offset != 0) {
      const Piece& before = pieces_.back();
      piece.line = before.line + before.line_feeds;
      piece.line_offset =
          before.line_feeds == 0 ? before.line_offset : piece.offset - before.last_line;
    }
    pieces_.push_back(piece);
  }
}

u64 IndexWriter::finish(IndexLayout layout, const std::vector<Document>& documents,
                        const std::string& folder) {
  std::string names = folder;
  std::vector<DocumentRecord> records;
  std::vector<PartRecord> parts;
  const bool has_parts = std::ranges::any_of(
      documents, [](const Document& document) { return document.part.kind != DocumentKind::file; });
  std::string_view path;
  u64 path_offset = 0;
  for (const Document& document : documents) {
    // The documents of one file share its name.
    if (document.name != path) {
      path_offset = names.size();
      names += path = document.name;
    }
    records.push_back({document.stamp, path_offset, u32(path.size()), document.mark_size});
    if (!has_parts) continue;
    PartRecord& part = parts.emplace_back(document.part);
    part.name = names.size();
    part.name_size = u32(document.record.size());
    names += document.record;
  }
  const CatalogHeader counts{shards_.size(), pieces_.size(), records.size(), folder.size()};
  std::vector<u8> catalog;
  for (const Bytes part : {record_bytes(counts), stored_bytes(shards_), stored_bytes(pieces_),
                           stored_bytes(records), stored_bytes(parts), bytes_of(names)})
    catalog.insert(catalog.end(), part.begin(), part.end());

  FileHeader header{.version = has_parts ? kVersion : kVersionWithoutParts,
                    .layout = u32(layout),
                    .catalog = seal(catalog)};
  header.catalog.offset = size_;
  header.file_size = size_ + catalog.size();
  header.checksum = header_checksum(header);
  file_.write(size_, catalog);
  file_.write(0, record_bytes(header));
  file_.commit();
  return header.file_size;
}

}  // namespace statelane::indexing
