#include "inputs/capture/pieces.h"

#include <algorithm>

namespace statelane::inputs::capture {

void Pieces::add(u64 offset, Bytes bytes, const Stamp& stamp) {
  const u64 end = offset + bytes.size();
  const auto end_of = [](auto piece) { return piece->first + piece->second.bytes.size(); };
  auto next = pieces_.upper_bound(offset);
  u64 at = next == pieces_.begin() ? offset : std::max(offset, end_of(std::prev(next)));
  while (at < end) {
    const u64 stop = next == pieces_.end() ? end : std::min(end, next->first);
    if (at < stop) {
      const Bytes fresh = bytes.subspan(at - offset, stop - at);
      pieces_.emplace_hint(next, at, Piece{stamp, {fresh.begin(), fresh.end()}});
      bytes_ += fresh.size();
    }
    if (next == pieces_.end()) break;
    at = end_of(next++);
  }
}

Pieces::Piece Pieces::take_first() {
  Piece piece = std::move(pieces_.begin()->second);
  pieces_.erase(pieces_.begin());
  bytes_ -= piece.bytes.size();
  return piece;
}

}  // namespace statelane::inputs::capture
