// Finds a zip that follows other bytes, as in a self-extractor or a Python zipapp.
//
// Content has such a zip if it ends as a zip does. The zip starts at the first plausible header of
// a member, and the bytes before that are scanned as the file's own.
#pragma once

#include <optional>

#include "inputs/detection.h"

namespace statelane::inputs {

// For lasting content: where the zip starts, if it has one.
[[nodiscard]] std::optional<u64> find_appended_zip(const Content& content);

// For content that can be read only once. The reader gives the bytes of `source`, but if a zip is
// appended to them, it ends there and sets `late`, which outlives it.
[[nodiscard]] std::unique_ptr<Reader> read_up_to_appended_zip(std::unique_ptr<Reader> source,
                                                              LateContainer& late);

}  // namespace statelane::inputs
