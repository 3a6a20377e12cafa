#include "index/query/shard.h"

#include <algorithm>

namespace statelane::indexing {

Shard::Shard(const Catalog& catalog, u64 number, std::atomic<u64>* cached_bytes)
    : catalog_(catalog),
      record_(catalog.shard(number)),
      region_(catalog.file(), record_.extent, cached_bytes),
      sections_(region_) {
  if (sections_.header().text_size > kLargestShard) region_.damaged(0);
  if (sections_.header().text_size == 0) return;
  automaton_ = catalog.layout() == IndexLayout::fast ? open_fast(sections_) : open_small(sections_);
}

Locus Shard::search(Bytes string, Trail* trail) const {
  return automaton_ ? automaton_->search(string, trail) : Locus{};
}

u64 Shard::piece_at(u64 start) const {
  const u64 first = record_.first_piece;
  const u64 next = catalog_.pieces().partition_point<Piece>(
      first + 1, first + record_.pieces, [&](const Piece& other) { return other.start <= start; });
  return next - 1 - first;
}

bool Shard::may_span_pieces(Bytes string) const noexcept {
  return record_.pieces > 1 &&
         std::memchr(string.data(), sections_.header().separator, string.size()) != nullptr;
}

template <class Handler>
void Shard::for_each_inside(Bytes string, const Handler& handler) const {
  if (may_span_pieces(string) && sections_.header().separator_is_ambiguous == 0) return;
  const Locus locus = search(string);
  if (locus.occurrences == 0) return;
  automaton_->for_each_start(locus, [&](u64 start) {
    const u64 number = piece_at(start);
    const Piece home = piece(number);
    if (start - home.start + string.size() > home.size) return Next::proceed;
    return handler(Hit{home.document, home.offset + start - home.start}, number);
  });
}

std::vector<Hit> Shard::seam_hits(Bytes string) const {
  std::vector<Hit> found;
  if (sections_.header().seam_before == 0) return found;
  const Slice seam = sections_[Section::seam];
  const u64 cut = sections_.header().seam_before;
  const u64 from = less_or_zero(cut, string.size() - 1);
  const u64 to = std::min(seam.size(), cut + string.size() - 1);
  const std::vector<u8> bytes = seam.bytes(from, to - from);
  const std::string_view text = text_of(bytes);
  for (std::size_t at = 0; (at = text.find(text_of(string), at)) != text.npos; ++at) {
    const Hit first = beginning();
    found.push_back({first.document, first.offset - cut + from + at});
  }
  return found;
}

u64 Shard::count(Bytes string) const {
  u64 total = seam_hits(string).size();
  if (!may_span_pieces(string)) return total + search(string).occurrences;
  for_each_inside(string, [&](const Hit&, u64) {
    ++total;
    return Next::proceed;
  });
  return total;
}

bool Shard::is_suffix(Bytes string) const {
  const auto ends_document = [&](const Hit& hit) {
    return hit.offset + string.size() == catalog_.part(hit.document).size;
  };
  if (std::ranges::any_of(seam_hits(string), ends_document)) return true;

  const Piece last = piece(record_.pieces - 1);
  if (string.size() <= last.size && search(string).is_suffix &&
      ends_document({last.document, last.offset + last.size - string.size()}))
    return true;
  if (record_.pieces == 1) return false;

  std::vector<u8> separated(string.begin(), string.end());
  separated.push_back(sections_.header().separator);
  return automaton_ && automaton_->for_each_start(search(separated), [&](u64 start) {
    const Piece home = piece(piece_at(start));
    return start - home.start + string.size() == home.size ? Next::stop : Next::proceed;
  }) == Next::stop;
}

void Shard::add_documents(Bytes string, std::vector<std::size_t>& documents) const {
  const auto add = [&](u64 number) {
    const u64 document = piece(number).document;
    if (documents.empty() || documents.back() != document) documents.push_back(document);
  };
  if (!seam_hits(string).empty()) add(0);
  std::vector<bool> seen;
  std::vector<u64> numbers;
  for_each_inside(string, [&](const Hit&, u64 number) {
    seen.resize(record_.pieces);
    if (!seen[number]) numbers.push_back(number);
    seen[number] = true;
    return numbers.size() == record_.pieces ? Next::stop : Next::proceed;
  });
  std::ranges::sort(numbers);
  std::ranges::for_each(numbers, add);
}

std::vector<Hit> Shard::hits(Bytes string) const {
  std::vector<Hit> found = seam_hits(string);
  for_each_inside(string, [&](const Hit& hit, u64) {
    found.push_back(hit);
    return Next::proceed;
  });
  std::ranges::sort(found);
  return found;
}

Hit Shard::beginning() const {
  const Piece first = piece(0);
  return {first.document, first.offset};
}

Hit Shard::hit_at(u64 start) const {
  const Piece home = piece(piece_at(start));
  return {home.document, home.offset + start - home.start};
}

u64 Shard::line_feeds_before(u64 offset) const {
  const Slice blocks = sections_[Section::line_blocks];
  const u64 block = offset >> kLineBlockBits;
  return sections_[Section::line_feeds].partition_point<u16>(
      blocks.at<u32>(block), blocks.at<u32>(block + 1), [&](u16 low) { return low < u16(offset); });
}

u64 Shard::line_feed(u64 number) const {
  const Slice blocks = sections_[Section::line_blocks];
  const u64 next = blocks.partition_point<u32>(1, blocks.count<u32>(),
                                               [&](u32 before) { return before <= number; });
  return (next - 1) << kLineBlockBits | sections_[Section::line_feeds].at<u16>(number);
}

Occurrence Shard::describe(const Hit& hit) const {
  // A shard has one piece of each document in a range.
  const Piece home = piece(hit.document - beginning().document);
  const u64 feeds = line_feeds_before(home.start + hit.offset - home.offset);
  const u64 own_feeds = feeds - line_feeds_before(home.start);
  const u64 line = home.line + own_feeds;
  u64 line_offset = home.line_offset;
  if (own_feeds != 0) line_offset = home.offset + line_feed(feeds - 1) + 1 - home.start;
  if (line == 0) line_offset = catalog_.document(hit.document).mark_size;
  const PartRecord part = catalog_.part(hit.document);
  return {hit.document, part.offset + hit.offset, part.line + line + 1,
          less_or_zero(hit.offset, line_offset) + 1};
}

}  // namespace statelane::indexing
