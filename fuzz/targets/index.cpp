// An index file, whose checksums are repaired so that the reader behind is reached.
#include <optional>

#include "index/pattern/candidates.h"
#include "index/query/shards.h"
#include "input.h"
#include "statelane/index/build.h"
#include "targets.h"

namespace statelane::fuzz {
namespace {

// Gives the region right checksums, if it lies in the file.
void reseal(std::string& file, indexing::Extent& extent) {
  constexpr u64 kPadding = indexing::Region::kPadding;
  if (extent.offset > file.size() || extent.size > file.size() - extent.offset) return;
  if (extent.size < kPadding) return;
  const Bytes content = bytes_of(file).subspan(extent.offset, extent.size - kPadding);
  std::vector<u8> sealed(content.begin(), content.end());
  extent.seed = indexing::seal(sealed).seed;
  if (sealed.size() > file.size() - extent.offset) return;
  file.replace(extent.offset, sealed.size(), text_of(sealed));
}

std::string with_checksums(std::string file) {
  using indexing::ShardRecord;
  if (file.size() < sizeof(indexing::FileHeader)) return file;
  auto header = load<indexing::FileHeader>(file.data());
  if (header.catalog.offset > file.size() - sizeof(indexing::CatalogHeader)) return file;
  u64 at = header.catalog.offset + sizeof(indexing::CatalogHeader);
  u64 shards = load<indexing::CatalogHeader>(&file[header.catalog.offset]).shards;
  for (; shards > 0 && at + sizeof(ShardRecord) <= file.size(); --shards) {
    auto record = load<ShardRecord>(&file[at]);
    reseal(file, record.extent);
    std::memcpy(&file[at], &record, sizeof record);
    at += sizeof record;
  }
  reseal(file, header.catalog);
  header.file_size = file.size();
  header.checksum = indexing::header_checksum(header);
  std::memcpy(file.data(), &header, sizeof header);
  return file;
}

void query(const Index& index, std::string_view string) {
  std::ignore = index.contains(string);
  std::ignore = index.is_suffix(string);
  std::ignore = index.count(string);
  for (const std::size_t document : index.documents(string)) std::ignore = index.path(document);
  index.locate(string, [&](const Occurrence& occurrence) {
    std::ignore = index.size(occurrence.document);
    return Next::proceed;
  });
}

// What a search for patterns reads: strings of classes, and the text where they occur.
void look_up_classes(const indexing::Shards& shards) {
  const indexing::Requirement letters{.classes = {ByteSet::range('A', 'z'), ByteSet::all()}};
  std::array<u8, 2> text{};
  for (u64 number = 0; number < shards.size(); ++number) {
    const indexing::Candidates found = find_candidates(*shards.open(number), {&letters, 1});
    for (const indexing::Candidate& place : found.places)
      attempt([&] { shards.copy_text(place.hit, text); });
  }
}

void run_index(std::string_view input) {
  const std::string path = scratch().write("index", with_checksums(std::string(input)));
  std::optional<Index> index;
  attempt([&] { index.emplace(path); });
  if (!index) return;
  for (const std::string_view string : {"a", "abra", "cad\nabra", "GATTACA", "zzzz", "\n"}) {
    attempt([&] { query(*index, string); });
  }
  attempt([&] { look_up_classes(indexing::Shards(path, 0)); });
  attempt([&] {
    std::ignore = index->statistics();
    index->verify();
  });
}

Seeds index_seeds() {
  std::string bases = "GATTACAN";
  for (unsigned i = 0; i < 150; ++i) bases += "ACGT"[i * i / 7 % 4];
  const std::vector<std::vector<std::string>> collections{
      {scratch().write("a", "abracad\nabra"), scratch().write("b", "a\nbra cadabra")},
      {scratch().write("c", bases)},
      {scratch().write("d", std::string(300, 'z') + "abra")}};
  Seeds seeds;
  for (const IndexLayout layout : {IndexLayout::fast, IndexLayout::small}) {
    for (const auto& files : collections) {
      for (const u64 shard_bytes : {200, 1000}) {
        build_index(files, scratch().path("seed"),
                    {.layout = layout, .threads = 1, .shard_bytes = shard_bytes, .rebuild = true});
        seeds.push_back(scratch().read("seed"));
      }
    }
  }
  return seeds;
}

}  // namespace

const Target kIndex{"index", run_index, index_seeds};

}  // namespace statelane::fuzz
