// The part of a stream's state that has no fixed size, and its packed form.
#pragma once

#include <vector>

#include "scan/fallback/fallback.h"
#include "scan/report/reporter.h"

namespace statelane::scan {

// Sorts `carried`, and keeps for each state of each rule the earliest start.
void tidy(std::vector<Carried>& carried);

// Both lists are sorted. Offsets are stored as distances before the stream's `offset`.
void encode_notes(Image image, u64 offset, std::span<const Carried> carried,
                  std::span<const Recent> recent, std::vector<u8>& packed);

// Appends to the lists. Throws FormatError.
void decode_notes(Image image, u64 offset, Bytes packed, std::vector<Carried>& carried,
                  std::vector<Recent>& recent);

}  // namespace statelane::scan
