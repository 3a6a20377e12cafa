#include "index/build/index_writer.h"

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
  for (const Document& document : documents) {
    records.push_back(
        {document.stamp, names.size(), u32(document.name.size()), document.mark_size});
    names += document.name;
  }
  const CatalogHeader counts{shards_.size(), pieces_.size(), records.size(), folder.size()};
  std::vector<u8> catalog;
  for (const Bytes part : {record_bytes(counts), stored_bytes(shards_), stored_bytes(pieces_),
                           stored_bytes(records), bytes_of(names)})
    catalog.insert(catalog.end(), part.begin(), part.end());

  FileHeader header{.layout = u32(layout), .catalog = seal(catalog)};
  header.catalog.offset = size_;
  header.file_size = size_ + catalog.size();
  header.checksum = header_checksum(header);
  file_.write(size_, catalog);
  file_.write(0, record_bytes(header));
  file_.commit();
  return header.file_size;
}

}  // namespace statelane::indexing
