// An index file's header, and its lists of shards, pieces and documents.
#pragma once

#include <sys/stat.h>

#include <string>

#include "index/format/region.h"
#include "statelane/index/index.h"
#include "support/files.h"

namespace statelane::indexing {

[[nodiscard]] Stamp stamp_of(const struct stat& status) noexcept;
[[nodiscard]] u64 header_checksum(const FileHeader& header) noexcept;

class Catalog {
 public:
  // Throws Error; FormatError if the file is no whole index that this release can read.
  explicit Catalog(const std::string& path);

  [[nodiscard]] IndexLayout layout() const noexcept { return IndexLayout(header_.layout); }
  [[nodiscard]] const std::string& path() const noexcept { return path_; }
  [[nodiscard]] Bytes file() const noexcept { return file_.bytes(); }
  [[nodiscard]] const Region& region() const noexcept { return region_; }
  [[nodiscard]] const CatalogHeader& counts() const noexcept { return counts_; }

  [[nodiscard]] ShardRecord shard(u64 number) const;
  [[nodiscard]] const Slice& pieces() const noexcept { return pieces_; }
  [[nodiscard]] Piece piece(u64 number) const { return pieces_.at<Piece>(number); }
  [[nodiscard]] DocumentRecord document(u64 number) const {
    return documents_.at<DocumentRecord>(number);
  }
  [[nodiscard]] std::string_view name(u64 number) const;
  // The name, as it can be opened from any folder.
  [[nodiscard]] std::string full_name(u64 number) const;

 private:
  // The next list, of `count` records.
  [[nodiscard]] Slice take(u64 count, u64 record_size);

  std::string path_;
  MappedFile file_;
  FileHeader header_;
  Region region_;
  CatalogHeader counts_;
  u64 taken_ = sizeof(CatalogHeader);
  Slice shards_;
  Slice pieces_;
  Slice documents_;
  Slice names_;
};

// `name`, if `folder` was the working folder.
[[nodiscard]] std::string name_from(std::string_view folder, std::string_view name);

}  // namespace statelane::indexing
