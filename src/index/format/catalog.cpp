#include "index/format/catalog.h"

#include <fmt/core.h>

#include "statelane/error.h"
#include "support/checksum.h"
#include "support/envelope.h"

namespace statelane::indexing {
namespace {

FileHeader read_header(const std::string& path, Bytes file) {
  const auto refuse = [&](const std::string& cause) { throw FormatError(path + ": " + cause); };
  constexpr Envelope kEnvelope{"index",
                               "this is not a Statelane index",
                               {kMagic.data(), kMagic.size()},
                               kVersion,
                               sizeof(FileHeader)};
  kEnvelope.open(file, path);
  const auto header = load<FileHeader>(file.data());
  if (header.checksum != header_checksum(header) || header.layout > u32(IndexLayout::small))
    refuse("the index has a damaged header; build it again");
  if (header.file_size != file.size()) {
    refuse(fmt::format("the index is {}: it has {} bytes, not {}; build it again",
                       file.size() < header.file_size ? "truncated" : "damaged", file.size(),
                       header.file_size));
  }
  return header;
}

}  // namespace

Stamp stamp_of(const struct stat& status) noexcept {
  return {u64(status.st_size),
          u64(status.st_mtim.tv_sec) * 1'000'000'000 + u64(status.st_mtim.tv_nsec)};
}

u64 header_checksum(const FileHeader& header) noexcept {
  return checksum(record_bytes(header).first(sizeof header - sizeof header.checksum));
}

std::string name_from(std::string_view folder, std::string_view name) {
  return name.starts_with('/') ? std::string(name) : fmt::format("{}/{}", folder, name);
}

Catalog::Catalog(const std::string& path)
    : path_(path),
      file_(path),
      header_(read_header(path, file())),
      region_(path, file(), header_.catalog),
      counts_(Slice(region_).at<CatalogHeader>(0)),
      shards_(take(counts_.shards, sizeof(ShardRecord))),
      pieces_(take(counts_.pieces, sizeof(Piece))),
      documents_(take(counts_.documents, sizeof(DocumentRecord))),
      names_(take(region_.size() - taken_, 1)) {}

Slice Catalog::take(u64 count, u64 record_size) {
  const Slice whole(region_);
  whole.require(count <= whole.size());
  const Slice list = whole.slice(taken_, count * record_size);
  taken_ += list.size();
  return list;
}

ShardRecord Catalog::shard(u64 number) const {
  const auto record = shards_.at<ShardRecord>(number);
  shards_.require(record.pieces > 0 && record.first_piece < counts_.pieces &&
                  record.pieces <= counts_.pieces - record.first_piece);
  return record;
}

std::string_view Catalog::name(u64 number) const {
  const DocumentRecord record = document(number);
  return text_of(names_.bytes(record.name, record.name_size));
}

std::string Catalog::full_name(u64 number) const {
  return name_from(text_of(names_.bytes(0, counts_.folder_size)), name(number));
}

}  // namespace statelane::indexing
