#include "index/build/text_tables.h"

#include <algorithm>
#include <numeric>

namespace statelane::indexing {
namespace {

// Plain bytes compare faster, so ranks must take half of their room or less.
u32 choose_text_bits(u64 size, const Alphabet& alphabet) {
  constexpr u64 kOddByteBits = 40;
  u32 best = 8;
  u64 least = 5 * size;
  for (u32 bits = 1; bits <= 4; ++bits) {
    const u64 cost = bits * size + kOddByteBits * alphabet.beyond((1U << bits) - 1);
    if (cost >= least) continue;
    least = cost;
    best = bits;
  }
  return best;
}

}  // namespace

Alphabet::Alphabet(Bytes text) {
  for (const u8 byte : text) ++counts[byte];
  std::iota(commonest_first.begin(), commonest_first.end(), 0);
  std::sort(commonest_first.begin(), commonest_first.end(), [&](u8 one, u8 other) {
    return counts[one] != counts[other] ? counts[one] > counts[other] : one < other;
  });
  for (u32 rank = 0; rank < 256; ++rank) ranks[commonest_first[rank]] = u8(rank);
}

u64 Alphabet::beyond(u32 rank) const noexcept {
  u64 total = 0;
  for (; rank < 256; ++rank) total += counts[commonest_first[rank]];
  return total;
}

void write_text(Bytes text, const Alphabet& alphabet, ShardImage& image) {
  const u32 bits = choose_text_bits(text.size(), alphabet);
  image.header.text_bits = u8(bits);
  image.set(Section::ranks, alphabet.ranks);
  if (bits == 8) return image.set(Section::text, text);

  const u32 odd = (1U << bits) - 1;
  std::vector<u8> packed(text.size() * bits / 8 + 2);
  std::vector<u32> odd_offsets;
  std::vector<u8> odd_bytes;
  for (u32 at = 0; at < text.size(); ++at) {
    const u32 code = std::min<u32>(alphabet.ranks[text[at]], odd);
    const u32 shifted = code << at * bits % 8;
    packed[at * bits / 8] |= u8(shifted);
    packed[at * bits / 8 + 1] = u8(shifted >> 8);
    if (code != odd) continue;
    odd_offsets.push_back(at);
    odd_bytes.push_back(text[at]);
  }
  image.set(Section::text, packed);
  image.set(Section::odd_offsets, stored_bytes(odd_offsets));
  image.set(Section::odd_bytes, odd_bytes);
}

void write_shortcuts(const Graph& graph, Bytes text, const Alphabet& alphabet,
                     const Scratch<u32>& places, ShardImage& image) {
  // The common bytes are nine tenths of the text, and the table takes at most half a bit for each.
  u32 bits = 1;
  while (alphabet.beyond(1U << bits) > text.size() / 10) ++bits;
  const u32 length = (std::bit_width(text.size() / 64 | 1) - 1) / bits;
  if (length < 2) return;

  struct Path {
    u32 state, depth, key;
  };
  std::vector<u32> table(std::size_t{1} << bits * length);
  std::vector<Path> paths{{0, 0, 0}};
  while (!paths.empty()) {
    const Path path = paths.back();
    paths.pop_back();
    if (path.depth == length) table[path.key] = places[path.state];
    for (const Graph::Edge& edge : graph.edges_of(path.state)) {
      if (edge.target == graph.sink() || path.depth + edge.length > length) continue;
      u32 key = path.key;
      u32 all_ranks = 0;
      for (const u8 byte : text.subspan(edge.start, edge.length)) {
        key = key << bits | alphabet.ranks[byte];
        all_ranks |= alphabet.ranks[byte];
      }
      if (all_ranks >> bits == 0) paths.push_back({edge.target, path.depth + edge.length, key});
    }
  }
  image.header.shortcut_bits = u8(bits);
  image.header.shortcut_length = u16(length);
  image.set(Section::shortcuts, stored_bytes(table));
}

void write_lines(Bytes text, ShardImage& image) {
  std::vector<u32> blocks((text.size() >> kLineBlockBits) + 2);
  std::vector<u16> feeds;
  for (std::size_t at = 0; (at = text_of(text).find('\n', at)) != std::string_view::npos; ++at) {
    feeds.push_back(u16(at));
    ++blocks[(at >> kLineBlockBits) + 1];
  }
  std::partial_sum(blocks.begin(), blocks.end(), blocks.begin());
  image.set(Section::line_blocks, stored_bytes(blocks));
  image.set(Section::line_feeds, stored_bytes(feeds));
}

}  // namespace statelane::indexing
