// The part of a stream's state that has no fixed size, and its packed forms.
#pragma once

#include <vector>

#include "scan/pass/outputs.h"
#include "scan/report/reporter.h"

namespace statelane::scan {

struct Notes {
  // These two are what a compressed stream stores. They are sorted.
  std::vector<Carried> carried;
  std::vector<Recent> recent;
  // States that hold for every rule that begins as theirs does; see SharedStates. They are sorted.
  std::vector<Carried> shared;
  // These mean something only under the plan that found them. Their offsets are the input's.
  std::vector<OpenHit> hits;
  std::vector<OpenHit> prefix_hits;

  [[nodiscard]] bool empty() const noexcept {
    return carried.empty() && recent.empty() && shared.empty() && hits.empty() &&
           prefix_hits.empty();
  }
  void clear() noexcept {
    carried.clear();
    recent.clear();
    shared.clear();
    hits.clear();
    prefix_hits.clear();
  }
  [[nodiscard]] std::size_t memory() const noexcept {
    return memory_of(carried, recent, shared, hits, prefix_hits);
  }
};

// Sorts `carried`, and keeps for each state of each rule the earliest start.
void tidy(std::vector<Carried>& carried);

// The form in a live stream. Offsets are stored as distances before the stream's `offset`. Decoding
// appends to the lists.
void encode_notes(Image image, u64 offset, const Notes& notes, std::vector<u8>& packed);
void decode_notes(Image image, u64 offset, Bytes packed, Notes& notes);

// The form in a compressed stream, which docs/formats.md describes. Encoding appends to `packed`.
void encode_stored_notes(Image image, u64 offset, const Notes& notes, std::vector<u8>& packed);
// Throws FormatError.
void decode_stored_notes(Image image, u64 offset, Bytes packed, Notes& notes);

}  // namespace statelane::scan
