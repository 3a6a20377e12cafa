// Bytes that come one after another: from a file, a pipe or a decoder.
#pragma once

#include <chrono>
#include <span>

#include "support/bytes.h"

namespace statelane::inputs {

class Reader {
 public:
  virtual ~Reader() = default;

  // Waits for some bytes, and returns their number: 0 only at the end. `into` is not empty. Throws
  // Error, which gives the cause alone.
  [[nodiscard]] virtual std::size_t read(std::span<u8> into) = 0;
  // Whether read() would return without waiting, now or within `timeout`.
  [[nodiscard]] virtual bool wait(std::chrono::milliseconds timeout) = 0;
};

}  // namespace statelane::inputs
