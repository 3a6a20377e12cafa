// The units of a search: an input holds documents, and a document is cut into chunks.
#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "search/job.h"

namespace statelane::search {

// A file or a pipe that the caller named, or that lies in a folder.
struct Input {
  std::string path;
  bool is_pipe = false;
  std::atomic<u64> size = 0;           // of a file; of a pipe, the bytes read so far
  std::atomic<bool> finished = false;  // no more of its documents are needed
};

// One piece of an input that rules are run on (inputs/unpacker.h), or only messages about it.
struct Document {
  std::shared_ptr<Input> input;
  inputs::Location location;
  u64 skipped = 0;                                   // to be added to an offset before it is shown
  std::shared_ptr<const inputs::PacketMap> packets;  // if its bytes came in several
  const Job* job = nullptr;                          // the search's own, or its job for sequences
  inputs::Piece::Kind kind = inputs::Piece::Kind::none;
  inputs::Growth growth;
  bool refused = false;                      // it stands for an input that is not searched at all
  std::optional<inputs::Range> range;        // of a text that any thread can read
  std::shared_ptr<inputs::Content> content;  // of the other kinds, until rules have been run on it
  std::vector<std::string> containers;
  std::vector<std::string> troubles;
  std::vector<std::string> notes;
  std::atomic<bool> finished = false;  // no more of its chunks are needed
};

// Consecutive bytes of a document. They lie in `buffer` after `headroom` bytes, where the text
// before them can be put, and are followed by Finding::kPadding more.
struct Chunk {
  std::shared_ptr<Document> document;
  u64 offset = 0;  // in the document
  std::size_t size = 0;
  std::size_t headroom = 0;
  std::vector<u8> buffer;
  bool first = false;
  bool last = false;    // it ends the document; a preview has no such chunk
  bool paused = false;  // the input has no more for now, so nothing that is certain should wait
  std::string error;    // why the document could not be read further
  u64 reached = 0;      // how many of the input's own bytes have been read

  [[nodiscard]] u8* data() noexcept { return buffer.data() + headroom; }
  [[nodiscard]] Bytes bytes() const noexcept { return {buffer.data() + headroom, size}; }
  [[nodiscard]] u64 end() const noexcept { return offset + size; }
  [[nodiscard]] bool whole() const noexcept { return first && last; }
};

}  // namespace statelane::search
