#include "index/build/shard_builder.h"

#include <algorithm>

#include "index/build/layouts.h"
#include "index/build/text_tables.h"
#include "statelane/error.h"

namespace statelane::indexing {
namespace {

void read_piece(const Document& document, const Spool& spool, Piece& piece, std::span<u8> into,
                ShardImage& image) {
  std::optional<Source> file;
  const bool whole = document.part.kind == DocumentKind::file;
  const Source& source = whole ? file.emplace(document.name) : spool.source();
  const u64 offset = document.spooled_at + piece.offset;
  source.read(offset, into);
  if (piece.offset != 0) {
    const u64 before = std::min<u64>(piece.offset, kSeamReach - 1);
    std::vector<u8> seam(before + std::min(piece.size, kSeamReach - 1));
    source.read(offset - before, seam);
    image.header.seam_before = u16(before);
    image.set(Section::seam, seam);
  }
  piece.line_feeds = u32(std::count(into.begin(), into.end(), '\n'));
  piece.last_line = u32(std::find(into.rbegin(), into.rend(), '\n') - into.rbegin());
}

// The gaps between the pieces hold zeros so far.
void separate(std::span<u8> text, const std::vector<Piece>& pieces, ShardHeader& header) {
  if (pieces.size() == 1) return;
  std::array<u32, 256> counts = Alphabet(text).counts;
  counts[0] -= u32(pieces.size() - 1);
  const auto rarest = std::ranges::min_element(counts);
  header.separator = u8(rarest - counts.begin());
  header.separator_is_ambiguous = u8(*rarest != 0);
  for (const Piece& piece : std::span(pieces).subspan(1)) text[piece.start - 1] = header.separator;
}

}  // namespace

std::vector<u8> build_shard(const std::vector<Document>& documents, const Spool& spool,
                            std::vector<Piece>& pieces, IndexLayout layout,
                            const ShardEvents& events) {
  u64 bytes = 0;
  for (const Piece& piece : pieces) bytes += piece.size;
  const Scratch<u8> room(bytes + pieces.size());
  ShardImage image;
  u32 start = 0;
  for (Piece& piece : pieces) {
    const std::span<u8> into(&room[start], piece.size);
    try {
      read_piece(documents[piece.document], spool, piece, into, image);
    } catch (const Error& error) {
      events.unreadable(piece.document, error.what());
      std::ranges::fill(into, 0);
      piece.size = 0;
    }
    piece.start = start;
    start += piece.size + 1;
  }
  const std::span<u8> text(room.data(), start - 1);
  separate(text, pieces, image.header);
  image.header.text_size = u32(text.size());

  const u64 last_stage = text.empty() ? bytes : bytes / 4;
  if (!text.empty()) {
    const Graph graph = build_graph(text);
    events.advance(bytes - last_stage);
    (layout == IndexLayout::fast ? write_fast : write_small)(graph, text, image);
  }
  write_lines(text, image);
  events.advance(last_stage);
  return std::move(image).join();
}

}  // namespace statelane::indexing
