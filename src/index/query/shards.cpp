#include "index/query/shards.h"

#include <fmt/core.h>

#include <algorithm>

#include "statelane/error.h"

namespace statelane::indexing {

Shards::Shards(const std::string& path, u64 cache_limit)
    : catalog_(path), cache_limit_(cache_limit), open_(catalog_.counts().shards) {
  catalog_.pieces().require(!open_.empty() || catalog_.counts().documents == 0);
  for (u64 number = 0; number < open_.size(); ++number) {
    const Piece first = catalog_.piece(catalog_.shard(number).first_piece);
    beginnings_.push_back({first.document, first.offset});
  }
}

bool Shards::has_cuts() const noexcept {
  return std::ranges::any_of(beginnings_, [](const Hit& first) { return first.offset != 0; });
}

u64 Shards::shard_of(const Hit& hit) const noexcept {
  return std::upper_bound(beginnings_.begin() + 1, beginnings_.end(), hit) - beginnings_.begin() -
         1;
}

std::shared_ptr<const Shard> Shards::open(u64 number) const {
  const std::lock_guard lock(mutex_);
  std::shared_ptr<const Shard> shard = open_[number];
  if (cached_bytes_ > cache_limit_) {
    std::ranges::fill(open_, nullptr);
    cached_bytes_ = 0;
  }
  if (!shard) shard = std::make_shared<const Shard>(catalog_, number, &cached_bytes_);
  return open_[number] = shard;
}

// Returns false unless the document is a whole file that has not changed.
bool Shards::copy_from_file(const Hit& from, std::span<u8> into) const {
  if (catalog_.part(from.document).kind != DocumentKind::file) return false;
  try {
    const Source file(catalog_.full_name(from.document));
    if (stamp_of(file.status()) != catalog_.document(from.document).stamp) return false;
    file.read(from.offset, into);
    return !file.has_changed();
  } catch (const Error&) {
    return false;
  }
}

void Shards::copy_text(Hit from, std::span<u8> into) const {
  // The small layout stores no text, and spelling it out from the automaton is slow.
  if (catalog_.layout() == IndexLayout::small && copy_from_file(from, into)) return;
  while (!into.empty()) {
    const u64 number = shard_of(from);
    const Piece piece = catalog_.piece(catalog_.shard(number).first_piece + from.document -
                                       beginning(number).document);
    const u64 skipped = from.offset - piece.offset;
    const std::shared_ptr<const Shard> shard = open(number);
    // A file that could not be read has an empty piece, whatever its size.
    if (skipped >= piece.size || shard->automaton() == nullptr) {
      throw Error(
          fmt::format("{} could not be read when it was indexed", catalog_.name(from.document)));
    }
    const u64 size = std::min<u64>(into.size(), piece.size - skipped);
    shard->automaton()->copy_text(piece.start + skipped, into.first(size));
    from.offset += size;
    into = into.subspan(size);
  }
}

}  // namespace statelane::indexing
