// Bytes that came before their turn: segments of a stream, or fragments of a datagram.
//
// Invariant: no two pieces overlap.
#pragma once

#include <map>
#include <vector>

#include "inputs/capture/packet.h"

namespace statelane::inputs::capture {

class Pieces {
 public:
  struct Piece {
    Stamp stamp;
    std::vector<u8> bytes;
  };

  // Keeps those of the bytes that no earlier piece has.
  void add(u64 offset, Bytes bytes, const Stamp& stamp);
  // These two need a piece.
  [[nodiscard]] u64 first_offset() const noexcept { return pieces_.begin()->first; }
  [[nodiscard]] Piece take_first();

  [[nodiscard]] bool empty() const noexcept { return pieces_.empty(); }
  [[nodiscard]] std::size_t bytes() const noexcept { return bytes_; }
  // Tiny pieces count for what they really take.
  [[nodiscard]] std::size_t memory() const noexcept { return bytes_ + pieces_.size() * kOverhead; }

 private:
  static constexpr std::size_t kOverhead = 128;

  std::map<u64, Piece> pieces_;
  std::size_t bytes_ = 0;
};

}  // namespace statelane::inputs::capture
