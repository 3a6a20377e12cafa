#include "index/build/plan.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <map>
#include <unordered_map>

#include "statelane/error.h"

namespace statelane::indexing {
namespace {

using Spot = std::pair<u64, u64>;  // a document, and an offset in it

bool is_sound(const Catalog& old, const Extent& extent) {
  try {
    const Region region(old.path(), old.file(), extent);
    region.verify();
    drop_pages(region.stored());
    return true;
  } catch (const FormatError&) {
    return false;
  }
}

// The old shards whose files are unchanged and still neighbours, by where they now begin.
std::map<Spot, PlannedShard> shards_to_keep(const std::vector<Document>& documents,
                                            const std::string& folder, const Catalog& old) {
  std::unordered_map<std::string, u64> numbers;
  for (u64 number = 0; number < documents.size(); ++number)
    numbers.emplace(name_from(folder, documents[number].name), number);

  std::map<Spot, PlannedShard> kept;
  for (u64 number = 0; number < old.counts().shards; ++number) {
    const ShardRecord record = old.shard(number);
    PlannedShard shard{.kept = record.extent};
    for (u64 at = 0; at < record.pieces; ++at) {
      Piece piece = old.piece(record.first_piece + at);
      const auto now = numbers.find(old.full_name(piece.document));
      if (now == numbers.end() ||
          documents[now->second].stamp != old.document(piece.document).stamp)
        break;
      piece.document = now->second;
      if (at > 0 && piece.document != shard.pieces.back().document + 1) break;
      shard.pieces.push_back(piece);
    }
    if (shard.pieces.size() != record.pieces || !is_sound(old, record.extent)) continue;
    const Spot beginning{shard.pieces[0].document, shard.pieces[0].offset};
    kept.emplace(beginning, std::move(shard));
  }
  return kept;
}

Spot spot_after(const Piece& piece, const std::vector<Document>& documents) {
  const u64 end = piece.offset + piece.size;
  return end < documents[piece.document].stamp.size ? Spot{piece.document, end}
                                                    : Spot{piece.document + 1, 0};
}

// A document is cut only if it is larger than a shard.
PlannedShard fill_shard(const std::vector<Document>& documents, Spot from, Spot limit, u64 room) {
  PlannedShard shard;
  while (from < limit) {
    const auto [document, offset] = from;
    const u64 end = document == limit.first ? limit.second : documents[document].stamp.size;
    if (!shard.pieces.empty()) {
      // It follows a separator.
      if (end - offset + 1 > room) break;
      --room;
    }
    const u64 size = std::min(end - offset, room);
    shard.pieces.push_back({.document = document, .offset = offset, .size = u32(size)});
    room -= size;
    from = spot_after(shard.pieces.back(), documents);
    if (from.second != 0) break;
  }
  return shard;
}

}  // namespace

std::vector<PlannedShard> plan_shards(const std::vector<Document>& documents,
                                      const std::string& folder, u32 shard_bytes,
                                      const Catalog* old) {
  std::map<Spot, PlannedShard> kept;
  if (old != nullptr) kept = shards_to_keep(documents, folder, *old);
  const Spot end{documents.size(), 0};
  std::vector<PlannedShard> shards;
  for (Spot spot{0, 0}; spot < end; spot = spot_after(shards.back().pieces.back(), documents)) {
    const auto next = kept.lower_bound(spot);
    const Spot limit = next == kept.end() ? end : next->first;
    if (limit != spot) {
      shards.push_back(fill_shard(documents, spot, limit, shard_bytes));
    } else {
      shards.push_back(std::move(next->second));
      kept.erase(next);
    }
  }
  return shards;
}

void drop_pages(Bytes mapped) noexcept {
  const auto page = std::uintptr_t(::sysconf(_SC_PAGESIZE));
  const std::uintptr_t before = reinterpret_cast<std::uintptr_t>(mapped.data()) % page;
  ::madvise(const_cast<u8*>(mapped.data() - before), mapped.size() + before, MADV_DONTNEED);
}

}  // namespace statelane::indexing
