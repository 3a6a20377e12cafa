// The sections of a shard that lie beside its bit stream.
#pragma once

#include <array>

#include "index/build/graph.h"
#include "index/build/shard_image.h"

namespace statelane::indexing {

struct Alphabet {
  explicit Alphabet(Bytes text);

  // The bytes of the text that have this rank or a later one.
  [[nodiscard]] u64 beyond(u32 rank) const noexcept;

  std::array<u32, 256> counts{};
  std::array<u8, 256> commonest_first{};
  std::array<u8, 256> ranks{};
};

void write_text(Bytes text, const Alphabet& alphabet, ShardImage& image);
// The place of the state that each short string of common bytes leads to.
void write_shortcuts(const Graph& graph, Bytes text, const Alphabet& alphabet,
                     const Scratch<u32>& places, ShardImage& image);
void write_lines(Bytes text, ShardImage& image);

}  // namespace statelane::indexing
