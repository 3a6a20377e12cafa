// Undoes the chunking and the compression of an HTTP body.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "support/bytes.h"

struct z_stream_s;

namespace statelane::inputs::capture {

class Dechunker {
 public:
  // Consumes some of `input`, which is not empty, and returns the content among it.
  [[nodiscard]] Bytes next(Bytes& input) noexcept;
  // Passes over bytes that were not captured. False if the place of the next chunk is then unknown.
  [[nodiscard]] bool skip(u64 count) noexcept;

  [[nodiscard]] bool ended() const noexcept { return state_ == State::ended; }
  [[nodiscard]] bool failed() const noexcept { return state_ == State::failed; }

 private:
  enum class State : u8 {
    before_size,
    size,
    extension,
    content,
    line_start,
    trailer,
    ended,
    failed
  };

  [[nodiscard]] State step(u8 byte) noexcept;

  State state_ = State::before_size;
  u64 left_ = 0;
};

// gzip, zlib or bare deflate, whichever the bytes are: servers mix up the names.
class Inflater {
 public:
  // About what zlib allocates.
  static constexpr std::size_t kMemory = 44 << 10;

  Inflater();
  ~Inflater();

  // Consumes some of `input`, and returns what it gave in `buffer`. Call it until that is nothing
  // and `input` is empty, or it has stopped.
  [[nodiscard]] Bytes next(Bytes& input, std::span<u8> buffer);

  [[nodiscard]] bool stopped() const noexcept { return stopped_; }
  // It stopped before the end of the first compressed stream.
  [[nodiscard]] bool failed() const noexcept { return stopped_ && !complete_; }

 private:
  void start(u8 first_byte);

  std::unique_ptr<z_stream_s> stream_;
  bool gzip_ = false;
  bool complete_ = false;
  bool stopped_ = false;
};

}  // namespace statelane::inputs::capture
