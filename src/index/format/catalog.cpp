#include "index/format/catalog.h"

#include <dirent.h>
#include <fmt/core.h>

#include <optional>

#include "statelane/error.h"
#include "support/checksum.h"
#include "support/envelope.h"

namespace statelane::indexing {
namespace {

FileHeader read_header(const Source& file) {
  const std::string head = file.head(sizeof(FileHeader));
  const auto refuse = [&](const std::string& cause) {
    throw FormatError(file.path() + ": " + cause);
  };
  constexpr Envelope kEnvelope{"index",
                               "this is not a Statelane index",
                               {kMagic.data(), kMagic.size()},
                               kVersion,
                               sizeof(FileHeader)};
  kEnvelope.open(bytes_of(head), file.path());
  const auto header = load<FileHeader>(head.data());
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

u64 header_checksum(const FileHeader& header) noexcept {
  return checksum(record_bytes(header).first(sizeof header - sizeof header.checksum));
}

std::string name_from(std::string_view folder, std::string_view name) {
  return name.starts_with('/') ? std::string(name) : fmt::format("{}/{}", folder, name);
}

Catalog::Catalog(const std::string& path)
    : file_(path),
      header_(read_header(file_)),
      region_(file_, header_.catalog),
      counts_(Slice(region_).at<CatalogHeader>(0)),
      shards_(take(counts_.shards, sizeof(ShardRecord))),
      pieces_(take(counts_.pieces, sizeof(Piece))),
      documents_(take(counts_.documents, sizeof(DocumentRecord))),
      parts_(take(has_parts() ? counts_.documents : 0, sizeof(PartRecord))),
      names_(Slice(region_).bytes(taken_, region_.size() - taken_)) {}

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

PartRecord Catalog::part(u64 number) const {
  return has_parts() ? parts_.at<PartRecord>(number) : PartRecord{document(number).stamp.size};
}

std::string_view Catalog::name_at(u64 offset, u64 size) const {
  documents_.require(offset <= names_.size() && size <= names_.size() - offset);
  return text_of(names_).substr(offset, size);
}

std::string_view Catalog::record(u64 number) const {
  const PartRecord own = part(number);
  return name_at(own.name, own.name_size);
}

std::string_view Catalog::name(u64 number) const {
  const DocumentRecord record = document(number);
  return name_at(record.name, record.name_size);
}

bool Catalog::has_changed(u64 number) const {
  struct stat status {};
  return ::stat(full_name(number).c_str(), &status) != 0 ||
         stamp_of(status) != document(number).stamp;
}

// To look up a long path takes longer than the rest of a stat(), so each folder is opened once.
std::vector<u64> Catalog::changed_files() const {
  std::vector<u64> changed;
  std::optional<std::string_view> folder_name;
  std::unique_ptr<DIR, int (*)(DIR*)> folder(nullptr, ::closedir);
  for (u64 number = 0; number < counts_.documents; ++number) {
    const std::string_view path = name(number);
    if (number > 0 && path == name(number - 1)) continue;
    const std::size_t file_at = path.rfind('/') + 1;
    if (folder_name != path.substr(0, file_at)) {
      folder_name = path.substr(0, file_at);
      folder.reset(::opendir(name_from(name_at(0, counts_.folder_size), *folder_name).c_str()));
    }
    struct stat status {};
    const std::string file(path.substr(file_at));
    const bool found = folder && ::fstatat(::dirfd(folder.get()), file.c_str(), &status, 0) == 0;
    if (found ? stamp_of(status) != document(number).stamp : has_changed(number))
      changed.push_back(number);
  }
  return changed;
}

void Catalog::verify() const {
  region_.verify();
  for (u64 number = 0; number < counts_.shards; ++number)
    Region(file_, shard(number).extent).verify();
}

std::string Catalog::full_name(u64 number) const {
  return name_from(name_at(0, counts_.folder_size), name(number));
}

}  // namespace statelane::indexing
