#include "index/build/plan.h"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "statelane/error.h"

namespace statelane::indexing {
namespace {

using Spot = std::pair<u64, u64>;  // a document, and an offset in it

bool is_sound(const Catalog& old, const Extent& extent) {
  try {
    Region(old.file(), extent).verify();
    return true;
  } catch (const FormatError&) {
    return false;
  }
}

constexpr u64 kChanged = ~u64{0};

// For each document of the old index, its number in the new one, or kChanged.
std::vector<u64> renumber(const std::vector<Document>& documents, const std::string& folder,
                          const Catalog& old) {
  std::unordered_map<std::string, u64> first_of_file;
  for (u64 number = 0; number < documents.size(); ++number)
    first_of_file.emplace(name_from(folder, documents[number].name), number);

  std::vector<u64> numbers(old.counts().documents, kChanged);
  for (u64 before = 0, within_file = 0; before < numbers.size(); ++before) {
    within_file = before > 0 && old.name(before) == old.name(before - 1) ? within_file + 1 : 0;
    const auto first = first_of_file.find(old.full_name(before));
    if (first == first_of_file.end() || first->second + within_file >= documents.size()) continue;
    const Document& now = documents[first->second + within_file];
    const PartRecord part = old.part(before);
    if (now.name == documents[first->second].name && now.stamp == old.document(before).stamp &&
        now.part.kind == part.kind && now.part.size == part.size)
      numbers[before] = first->second + within_file;
  }
  return numbers;
}

// The old shards whose files are unchanged and still neighbours, by where they now begin.
std::map<Spot, PlannedShard> shards_to_keep(const std::vector<Document>& documents,
                                            const std::string& folder, const Catalog& old) {
  const std::vector<u64> numbers = renumber(documents, folder, old);
  std::map<Spot, PlannedShard> kept;
  for (u64 number = 0; number < old.counts().shards; ++number) {
    const ShardRecord record = old.shard(number);
    PlannedShard shard{.kept = record.extent};
    for (u64 at = 0; at < record.pieces; ++at) {
      Piece piece = old.piece(record.first_piece + at);
      if (piece.document >= numbers.size() || numbers[piece.document] == kChanged) break;
      piece.document = numbers[piece.document];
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
  return end < documents[piece.document].part.size ? Spot{piece.document, end}
                                                   : Spot{piece.document + 1, 0};
}

// A document is cut only if it is larger than a shard. It then begins a shard of its own, unless
// very little comes before it, such as the header of a chromosome.
PlannedShard fill_shard(const std::vector<Document>& documents, Spot from, Spot limit,
                        u64 size_of_shard) {
  PlannedShard shard;
  u64 room = size_of_shard;
  while (from < limit) {
    const auto [document, offset] = from;
    const u64 end = document == limit.first ? limit.second : documents[document].part.size;
    if (!shard.pieces.empty()) {
      // It follows a separator.
      if (end - offset + 1 > room &&
          (end - offset <= size_of_shard || room < size_of_shard - size_of_shard / 16 || room < 2))
        break;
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

}  // namespace statelane::indexing
