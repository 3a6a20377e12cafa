// Lays a text's automaton out as a bit stream.
#pragma once

#include "index/build/graph.h"
#include "index/build/shard_image.h"

namespace statelane::indexing {

void write_fast(const Graph& graph, Bytes text, ShardImage& image);
void write_small(const Graph& graph, Bytes text, ShardImage& image);

}  // namespace statelane::indexing
