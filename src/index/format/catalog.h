// An index file's header, and its lists of shards, pieces and documents.
#pragma once

#include <string>

#include "index/format/region.h"
#include "statelane/index/index.h"

namespace statelane::indexing {

[[nodiscard]] u64 header_checksum(const FileHeader& header) noexcept;

class Catalog {
 public:
  // Throws Error; FormatError if the file is no whole index that this release can read.
  explicit Catalog(const std::string& path);

  [[nodiscard]] IndexLayout layout() const noexcept { return IndexLayout(header_.layout); }
  [[nodiscard]] const std::string& path() const noexcept { return file_.path(); }
  [[nodiscard]] const Source& file() const noexcept { return file_; }
  [[nodiscard]] const Region& region() const noexcept { return region_; }
  [[nodiscard]] const CatalogHeader& counts() const noexcept { return counts_; }

  [[nodiscard]] ShardRecord shard(u64 number) const;
  [[nodiscard]] const Slice& pieces() const noexcept { return pieces_; }
  [[nodiscard]] Piece piece(u64 number) const { return pieces_.at<Piece>(number); }
  [[nodiscard]] DocumentRecord document(u64 number) const {
    return documents_.at<DocumentRecord>(number);
  }
  [[nodiscard]] bool has_parts() const noexcept { return header_.version != kVersionWithoutParts; }
  [[nodiscard]] PartRecord part(u64 number) const;
  // The name of the document's record; empty unless the document is a sequence.
  [[nodiscard]] std::string_view record(u64 number) const;
  // The path of the document's file, as it was given.
  [[nodiscard]] std::string_view name(u64 number) const;
  // The name, as it can be opened from any folder.
  [[nodiscard]] std::string full_name(u64 number) const;
  // Whether the document's file is gone, or has another size or time of modification by now.
  [[nodiscard]] bool has_changed(u64 number) const;
  // The first document of each file that has changed so. It is quicker than asking for each.
  [[nodiscard]] std::vector<u64> changed_files() const;
  // Checks the whole file.
  void verify() const;

 private:
  // The next list, of `count` records.
  [[nodiscard]] Slice take(u64 count, u64 record_size);
  [[nodiscard]] std::string_view name_at(u64 offset, u64 size) const;

  Source file_;
  FileHeader header_;
  Region region_;
  CatalogHeader counts_;
  u64 taken_ = sizeof(CatalogHeader);
  Slice shards_;
  Slice pieces_;
  Slice documents_;
  Slice parts_;
  std::vector<u8> names_;
};

// `name`, if `folder` was the working folder.
[[nodiscard]] std::string name_from(std::string_view folder, std::string_view name);

}  // namespace statelane::indexing
