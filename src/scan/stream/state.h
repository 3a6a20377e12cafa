// What a stream remembers between writes.
#pragma once

#include <vector>

#include "scan/database/image.h"

namespace statelane::scan {

// It lives at the start of size_for(image) bytes, aligned to 8, that the caller owns. Partial
// matches longer than the history, which are rare, go to the heap.
class StreamState {
 public:
  [[nodiscard]] static std::size_t size_for(Image image) noexcept;
  static StreamState* create(Image image, void* memory) noexcept;
  ~StreamState();

  void reset(Image image) noexcept;
  void assign(Image image, const StreamState& other);
  // Makes it a stream at `offset` that knows only the matches that start from there on. `before`
  // is the input up to `offset`; its last context_for(image) bytes are enough.
  void start_at(Image image, u64 offset, Bytes before) noexcept;
  [[nodiscard]] static std::size_t context_for(Image image) noexcept;

  [[nodiscard]] std::vector<u8> compress(Image image) const;
  // Throws FormatError, and then changes nothing.
  void expand(Image image, Bytes compressed);

  [[nodiscard]] u64 offset() const noexcept;
  [[nodiscard]] bool stopped() const noexcept;
  // No match that is still to come starts before this offset. It covers the patterns with
  // Flags::starts.
  [[nodiscard]] u64 earliest_start(Image image) const noexcept;
  [[nodiscard]] std::size_t memory(Image image) const noexcept;
};

}  // namespace statelane::scan
